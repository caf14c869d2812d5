using System.Globalization;
using Moho.Formats.Files;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Formats.Rayinvr;

/// <summary>Writes a project as RAYINVR's files.</summary>
internal sealed class RayinvrWriter
{
    private readonly ProfileProject project;
    private readonly List<Warning> warnings = [];
    private readonly Dictionary<string, PhaseDefinition> phases = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>RAYINVR's receivers lie on the surface, so instruments on the sea bed must play the shots.</summary>
    private readonly bool swapsRoles;

    private readonly List<Pick> picks;
    private readonly int decimals;

    public RayinvrWriter(ProfileProject project)
    {
        this.project = project;
        var survey = project.Survey;
        picks = [.. survey.Picks.Where(pick => survey.ShotOf(pick).XKm is not null && survey.StationOf(pick).XKm is not null)];
        decimals = survey.IsNearSurface ? 6 : 3;
        var code = project.Phases.Max(phase => phase.Code) ?? 0;
        foreach (var name in survey.AllPicks.Select(pick => pick.Phase ?? LayeredPhases.FirstArrival).Distinct(StringComparer.OrdinalIgnoreCase))
        {
            var phase = project.Phases.FirstOrDefault(known => Phases.Same(known.Name, name))
                ?? (project.Model is { } model ? LayeredPhases.TryFind(model, name, survey.Picks.PhaseNames()) : null) ?? new(name, []);
            phases[name] = phase.Code is null || phases.Values.Any(other => other.Code == phase.Code) ? phase with { Code = ++code } : phase;
        }

        swapsRoles = project.Rows is null && survey.Picks.Sum(pick => Math.Sign(Submerged(survey.StationOf(pick)) - Submerged(survey.ShotOf(pick)))) > 0;
    }

    public List<Warning> WriteAll(string folder)
    {
        if (project.Survey.AllPicks.Count > 0)
        {
            WritePicks(Path.Combine(folder, "tx.in"));
        }

        if (project.Model is { } model)
        {
            WriteModel(model, Path.Combine(folder, "v.in"));
            AtomicFile.WriteText(Path.Combine(folder, "r.in"), Settings(model));
        }

        return warnings;
    }

    public List<Warning> WritePicks(string path)
    {
        TimeFile.Write(path, picks.Select(RowOf).OrderBy(row => row.ShotKm).ThenBy(row => row.Side).ThenBy(row => row.Code).ThenBy(row => row.XKm), decimals);
        WarnOfLosses();
        return warnings;
    }

    public List<Warning> WriteModel(LayeredModel2D model, string path)
    {
        AtomicFile.WriteText(path, VelocityFile.Format(model, project.IsWide));
        if (model.FloatingReflectors.Count > 0)
        {
            AtomicFile.WriteText(Path.Combine(Path.GetDirectoryName(path) ?? "", RayinvrFiles.ReflectorsBeside(path)), ReflectorFile.Format(model.FloatingReflectors));
        }

        var longest = model.Layers.SelectMany(layer => new[] { layer.Top, layer.TopVelocity, layer.BottomVelocity }).Max(line => line?.Nodes.Count);
        Warn(model.Layers.Count > 12 || longest > 300 || model.Base.Nodes.Count > 10 || model.FloatingReflectors.Any(line => line.Nodes.Count > 10),
            "The model exceeds stock RAYINVR's limits of 12 layers, 300 nodes to a list, and 10 nodes to the base or a floating reflector.");
        Warn(!model.UsesRayinvrRules && model.Layers.Index().Any(layer => layer.Item.BottomVelocity is not null && Pinches(model, layer.Index)),
            "RAYINVR fades a layer's gradient towards a pinch-out, so its times there will differ from this model's.");
        return warnings;
    }

    /// <summary>Computed times in the layout and order of tx.in. Picks with no time are left out, as RAYINVR does.</summary>
    public static void WriteTimes(ProfileProject project, TraceResult result, string path)
    {
        var rows = project.Rows!.Where((_, i) => !project.Survey.AllPicks[i].Excluded).Select((row, i) => row with { TimeS = result.Picks[i].Arrival.TimeS });
        TimeFile.Write(path, rows.Where(row => double.IsFinite(row.TimeS)), project.Survey.IsNearSurface ? 6 : 5);
    }

    private static double Submerged(Site site) => site.WaterDepthKm > 0 ? site.DepthKm : 0;

    private static bool Pinches(LayeredModel2D model, int layer) =>
        model.Boundary(layer).Nodes.Concat(model.Boundary(layer + 1).Nodes).Any(node => model.Boundary(layer + 1).At(node.XKm) - model.Boundary(layer).At(node.XKm) < 0.0005);

    private static string List<T>(string name, IEnumerable<T> values) =>
        values.Any() ? $"           {name}={string.Join(",\n             ", values.Chunk(8).Select(row => string.Join(',', row)))},\n" : "";

    private static string Real(double value) => value.ToString("0.0#####", CultureInfo.InvariantCulture);

    private (Site Source, Site Receiver) Ends(Pick pick) =>
        swapsRoles ? (project.Survey.StationOf(pick), project.Survey.ShotOf(pick)) : (project.Survey.ShotOf(pick), project.Survey.StationOf(pick));

    /// <summary>On a crooked line the receiver is put at its true range, since tx.in has no other place for it.</summary>
    private TimeRow RowOf(Pick pick)
    {
        var (source, receiver) = Ends(pick);
        var x = source.XKm ?? double.NaN;
        var side = receiver.XKm < x ? -1 : 1;
        var uncertainty = pick.UncertaintyS ?? (project.Survey.IsNearSurface ? 0.001 : 0.1);
        return new(x, side, x + side * pick.RangeKm, pick.TimeS, uncertainty, phases[pick.Phase ?? LayeredPhases.FirstArrival].Code!.Value);
    }

    private void Warn(bool applies, string message) => warnings.AddRange(applies ? [new("lost-in-conversion", message)] : []);

    private void WarnOfLosses()
    {
        Warn(picks.Count < project.Survey.AllPicks.Count, $"tx.in leaves out {Prose.Count(project.Survey.AllPicks.Count - picks.Count, "pick")}, switched off or with no position.");
        Warn(swapsRoles, "The stations are on the sea bed, so in tx.in they are the shots.");
        Warn(swapsRoles && phases.Values.Any(phase => phase.Groups.Any(group => !group.IsReversible)), "Reverse rbnd and cbnd in r.in by hand: they are written from shot to station.");
        Warn(picks.Exists(pick => pick.UncertaintyS is null), "Picks with no uncertainty are given 0.1 s, or 1 ms near the surface.");
        Warn(picks.Select(pick => Ends(pick).Receiver).Any(site => site.DepthKm - (project.Model?.Boundary(0).At(site.XKm!.Value) ?? site.DepthKm) > 0.02),
            "RAYINVR puts every receiver on the top of the model, and some here lie over 20 m below it.");
        Warn(project.Model is null, $"With no model there is no v.in or r.in. The phase codes are {string.Join(", ", phases.Values.Select(phase => $"{phase.Code} = {phase.Name}"))}.");
    }

    private string Settings(LayeredModel2D model)
    {
        // RAYINVR cannot start a ray exactly on a boundary.
        var shots = picks.Select(pick => SurveyPlan.PointOf(Ends(pick).Source, model)).DistinctBy(point => point.XKm).OrderBy(point => point.XKm).Select(point => point with
        {
            DepthKm = Math.Max(point.DepthKm - (Math.Abs(point.DepthKm - model.Boundary(1).At(point.XKm)) < 1e-6 ? 0.002 : 0), model.Boundary(0).At(point.XKm) + 0.0002),
        }).ToList();
        var groups = phases.Values.SelectMany(phase => phase.Groups.Select(group => (Group: group, phase.Code))).ToList();
        var fans = Enumerable.Range(0, 2 * shots.Count * groups.Count(entry => entry.Group.Kind == PathKind.Floating)).ToList();
        return "  &pltpar  isep=0, itx=3, itxout=3, isum=3, iplot=1,\n  &end\n"
            + $"  &axepar  xmin={FortranFields.Format(model.XMinKm, 7, 2).Trim()}, xmax={FortranFields.Format(model.XMaxKm, 7, 2).Trim()},"
            + $" zmin={Real(Math.Min(0, model.Boundary(0).Nodes.Min(node => node.Value)))}, zmax={Real(model.Base.Nodes.Max(node => node.Value))},\n  &end\n"
            + $"  &trapar  imodf=1, i2pt={(fans.Count > 0 ? 2 : 1)}, isrch=1, nsmax=30, nray=60, aamin=0.05, aamax=89.9,\n"
            + List("ishot", shots.Select(_ => 2)) + List("xshot", shots.Select(shot => Real(Math.Round(shot.XKm, decimals)))) + List("zshot", shots.Select(shot => Real(shot.DepthKm)))
            + List("ray", groups.Select(entry => RayCodes.Format(entry.Group))) + List("frbnd", groups.Select(entry => RayCodes.ReflectorOf(entry.Group)))
            + (fans.Count > 0 ? $"           amin={fans.Count}*5., amax={fans.Count}*89.,\n" : "")
            + List("nrbnd", groups.Select(entry => entry.Group.Bounces.Count)) + List("rbnd", groups.SelectMany(entry => entry.Group.Bounces))
            + List("ncbnd", groups.Select(entry => entry.Group.Conversions.Count)) + List("cbnd", groups.SelectMany(entry => entry.Group.Conversions))
            + List("pois", model.Layers.Select(layer => Real(layer.PoissonRatio)))
            + "  &end\n  &invpar  invr=1,\n" + List("ivray", groups.Select(entry => entry.Code)) + "  &end\n";
    }
}

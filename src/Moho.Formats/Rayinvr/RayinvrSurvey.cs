using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Formats.Rayinvr;

/// <summary>Turns the rows of tx.in into sites and picks, with the depths and switches of r.in.</summary>
internal sealed class RayinvrSurvey(LayeredModel2D? model, RaySettings settings, bool ignoresSwitches)
{
    /// <summary>The column in which a pick that r.in switches off says why.</summary>
    public const string NoteColumn = "switched_off";

    private readonly Dictionary<ShotPlace, Site> shots = [];
    private readonly Dictionary<long, Site> stations = [];
    private readonly Dictionary<string, string> phaseNames = [];
    private readonly bool isMarine = model is not null && LayeredPhases.IsWater(model, 0);

    public List<PhaseDefinition> Phases { get; } = [];

    public Survey Assemble(List<TimeRow> rows, List<Warning> warnings)
    {
        var areFirstArrivals = settings.Groups.Count == 0 && rows.Count > 0 && rows.TrueForAll(row => row.Code == rows[0].Code);
        warnings.AddRange(areFirstArrivals ? [new("no-ray-groups", "No r.in gives the picks' phase code a meaning, so they are taken as first arrivals.")] : []);

        // A code's full set of groups takes the most familiar name, lower codes first.
        foreach (var code in settings.HasGroupSwitches ? [] : settings.Groups.Where(group => group.IsOn).Select(group => group.Code).Distinct().Order().Where(code => rows.Exists(row => row.Code == code)))
        {
            PhaseOf(code, [.. Enumerable.Range(0, settings.Groups.Count).Where(i => settings.Groups[i].Code == code && settings.Groups[i].IsOn)]);
        }

        var (last, branch) = ((TimeRow?)null, default((Site Shot, string? Phase, Dictionary<string, string>? Note)));
        var picks = rows.ConvertAll(row =>
        {
            branch = row.ShotKm == last?.ShotKm && row.Side == last.Side && row.Code == last.Code ? branch : Branch(row);
            last = row;
            var pick = new Pick(branch.Shot.Id, StationAt(row.XKm).Id, row.TimeS, Math.Abs(row.XKm - row.ShotKm))
            {
                Phase = areFirstArrivals ? null : branch.Phase,
                UncertaintyS = row.UncertaintyS > 0 ? row.UncertaintyS : null,
                RangeIsComputed = true,
                SourceLine = row.Line,
            };
            return branch.Note is null ? pick : pick with { Excluded = true, Extra = branch.Note };
        });
        Phases.RemoveAll(_ => areFirstArrivals);
        Phases.Sort((a, b) => a.Code == b.Code ? string.CompareOrdinal(a.Name, b.Name) : a.Code < b.Code ? -1 : 1);
        warnings.AddRange(picks.Where(pick => pick.Excluded).GroupBy(pick => pick.Extra[NoteColumn]).Select(off =>
            new Warning("switched-off", $"{Prose.Count(off.Count(), "pick")} left out, as in RAYINVR: {off.Key}. Use --all-picks to trace them.")));
        return new([.. shots.Values, .. stations.Values], picks) { Warnings = warnings };
    }

    /// <summary>The phase made of some of r.in's groups. A code has several where irayt gives its shots different groups.</summary>
    private string PhaseOf(int code, List<int> members)
    {
        var key = $"{code} {string.Join(' ', members)}";
        if (!phaseNames.TryGetValue(key, out var name))
        {
            var groups = members.SelectMany(i => settings.Groups[i] is { Group.Kind: PathKind.Turning, IsFan: true } fan
                ? Enumerable.Range(0, model?.Layers.Count ?? 1).Select(layer => fan.Group with { Index = layer })
                : [settings.Groups[i].Group]).ToList();
            var names = groups.Count == 0 ? [$"code{code}"] : LayeredPhases.NamesOf(groups, model);
            var choices = names.Append($"{names[0]}.{code}").Concat(Enumerable.Range(2, Phases.Count + 1).Select(n => $"{names[0]}.{code}.{n}"));
            phaseNames[key] = name = choices.First(choice => !Phases.Exists(phase => Moho.Surveys.Phases.Same(phase.Name, choice)));
            Phases.Add(RayCodes.Phase(name, groups, code));
        }

        return name;
    }

    private (Site Shot, string Phase, Dictionary<string, string>? Note) Branch(TimeRow row)
    {
        var (index, isOn) = settings.ShotAt(row.ShotKm, row.Side);
        var own = Enumerable.Range(0, settings.Groups.Count).Where(i => settings.Groups[i].Code == row.Code).ToList();
        var on = own.FindAll(i => settings.Groups[i].IsOn);
        var allowed = on.FindAll(i => index < 0 || settings.Allows(index, row.Side, i));
        var note = ignoresSwitches || settings.Groups.Count == 0 ? null
            : index < 0 ? "xshot in r.in lacks their shot"
            : !isOn ? "ishot in r.in turns off their side of the shot"
            : on.Count < Math.Min(1, own.Count) ? "nray in r.in is 0 for their phase"
            : allowed.Count < Math.Min(1, own.Count) ? "irayt in r.in turns off their phase at their shot"
            : null;
        var surface = model?.Boundary(0).At(row.ShotKm) ?? 0;
        var depth = settings.ShotDepthKm(index, surface);
        if (!shots.TryGetValue(new(row.ShotKm, depth), out var shot))
        {
            shot = new($"S{shots.Count + 1}", SiteKind.Shot) { XKm = row.ShotKm, WaterDepthKm = WaterAt(row.ShotKm) };
            shot = shots[new(row.ShotKm, depth)] = shot.WaterDepthKm > 0 && depth >= 0
                ? shot with { ShotDepthKm = depth }
                : shot with { WaterDepthKm = null, ElevationKm = 0 - Math.Min(depth, surface), ShotDepthKm = Math.Max(0, depth - surface) };
        }

        return (shot, PhaseOf(row.Code, allowed.Count > 0 ? allowed : on.Count > 0 ? on : own), note is null ? null : new() { [NoteColumn] = note });
    }

    private Site StationAt(double xKm)
    {
        var key = (long)Math.Round(xKm * 1e7);
        return stations.GetValueOrDefault(key) ?? (stations[key] = new(string.Concat("R", FixedPoint.Short(stackalloc char[20], xKm)), SiteKind.Station)
        {
            XKm = xKm,
            ElevationKm = 0 - model?.Boundary(0).At(xKm),
            WaterDepthKm = WaterAt(xKm),
        });
    }

    private double? WaterAt(double xKm) => isMarine && model!.Boundary(1).At(xKm) is > 0 and var bed && bed > model.Boundary(0).At(xKm) ? bed : null;

    private sealed record ShotPlace(double XKm, double DepthKm);
}

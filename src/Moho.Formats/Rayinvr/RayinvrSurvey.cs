using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Formats.Rayinvr;

/// <summary>Turns the rows of tx.in into sites and picks, with the depths and switches of r.in.</summary>
internal sealed class RayinvrSurvey(LayeredModel2D? model, RaySettings settings, bool ignoresSwitches)
{
    /// <summary>The column in which a pick that r.in switches off says why.</summary>
    public const string NoteColumn = "switched_off";

    private readonly Dictionary<(double XKm, double DepthKm), Site> shots = [];
    private readonly Dictionary<long, Site> stations = [];
    private readonly bool isMarine = model is not null && LayeredPhases.IsWater(model, 0);

    public List<PhaseDefinition> Phases { get; } = [];

    public Survey Assemble(List<TimeRow> rows, List<Warning> warnings)
    {
        var names = DefinePhases([.. rows.ConvertAll(row => row.Code).ToHashSet()], warnings);
        var (last, branch) = (default(TimeRow), default((Site Shot, Dictionary<string, string>? Note)));
        stations.EnsureCapacity(rows.Count);
        var picks = rows.ConvertAll(row =>
        {
            branch = row.ShotKm == last.ShotKm && row.Side == last.Side && row.Code == last.Code ? branch : Branch(row);
            last = row;
            var pick = new Pick(branch.Shot.Id, StationAt(row.XKm).Id, row.TimeS, Math.Abs(row.XKm - row.ShotKm))
            {
                Phase = names[row.Code],
                UncertaintyS = row.UncertaintyS > 0 ? row.UncertaintyS : null,
                RangeIsComputed = true,
                SourceLine = row.Line,
            };
            return branch.Note is null ? pick : pick with { Excluded = true, Extra = branch.Note };
        });
        warnings.AddRange(picks.Where(pick => pick.Excluded).GroupBy(pick => pick.Extra[NoteColumn]).Select(off =>
            new Warning("switched-off", $"{Prose.Count(off.Count(), "pick")} left out, as in RAYINVR: {off.Key}. Use --all-picks to trace them.")));
        return new([.. shots.Values, .. stations.Values], picks) { Warnings = warnings };
    }

    private Dictionary<int, string?> DefinePhases(List<int> codes, List<Warning> warnings)
    {
        if (settings.Groups.Count == 0 && codes.Count == 1)
        {
            warnings.Add(new("no-ray-groups", "No r.in gives the picks' phase code a meaning, so they are taken as first arrivals."));
            return new() { [codes[0]] = null };
        }

        foreach (var code in codes.Union(settings.Groups.Select(group => group.Code).Where(code => code > 0)).Order())
        {
            var own = settings.Groups.FindAll(group => group.Code == code);
            var groups = own.Where(group => group.IsOn || !own.Exists(other => other.IsOn))
                .SelectMany(group => group is { Group.Kind: PathKind.Turning, Ray: var ray } && ray % 1 < 0.05
                    ? Enumerable.Range(0, model?.Layers.Count ?? 1).Select(layer => group.Group with { Index = layer })
                    : [group.Group]).ToList();

            // Settings are often kept from another model, and only the phases that are picked need to fit this one.
            if (codes.Contains(code) || model is null || groups.TrueForAll(group => LayeredPhases.Fits(model, group)))
            {
                var names = groups.Count == 0 ? [$"code{code}"] : LayeredPhases.NamesOf(groups, model);
                var name = Array.Find(names, name => !Phases.Exists(phase => Moho.Surveys.Phases.Same(phase.Name, name))) ?? $"{names[0]}.{code}";
                Phases.Add(new(name, groups) { Code = code });
            }
        }

        return Phases.ToDictionary(phase => phase.Code!.Value, string? (phase) => phase.Name);
    }

    private (Site Shot, Dictionary<string, string>? Note) Branch(TimeRow row)
    {
        var (index, isOn) = settings.ShotAt(row.ShotKm, row.Side);
        var own = Enumerable.Range(0, settings.Groups.Count).Where(i => settings.Groups[i].Code == row.Code).ToList();
        var note = ignoresSwitches || settings.Groups.Count == 0 ? null
            : index < 0 ? "xshot in r.in lacks their shot"
            : !isOn ? "ishot in r.in turns off their side of the shot"
            : own.Count > 0 && !own.Exists(i => settings.Groups[i].IsOn) ? "nray in r.in is 0 for their phase"
            : own.Count > 0 && !own.Exists(i => settings.Allows(index, row.Side, i)) ? "irayt in r.in turns off their phase at their shot"
            : null;
        var surface = model?.Boundary(0).At(row.ShotKm) ?? 0;
        var depth = settings.ShotDepthKm(index, surface);
        if (!shots.TryGetValue((row.ShotKm, depth), out var shot))
        {
            shot = new($"S{shots.Count + 1}", SiteKind.Shot) { XKm = row.ShotKm, WaterDepthKm = WaterAt(row.ShotKm) };
            shot = shots[(row.ShotKm, depth)] = shot.WaterDepthKm > 0 && depth >= 0
                ? shot with { ShotDepthKm = depth }
                : shot with { WaterDepthKm = null, ElevationKm = 0 - Math.Min(depth, surface), ShotDepthKm = Math.Max(0, depth - surface) };
        }

        return (shot, note is null ? null : new() { [NoteColumn] = note });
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
}

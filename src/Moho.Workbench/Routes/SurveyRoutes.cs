using Moho.Numerics;
using Moho.Surveys;
using Moho.Waveforms;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>The survey as the page holds it.</summary>
internal static class SurveyRoutes
{
    public static void Map(Router router, Session session) => router.Post<NoRequest>("survey", (_, _) => Describe(session.Current, session.Source.Title));

    /// <summary>A rank for each site: along the first profile if there is only one, and otherwise as listed.</summary>
    public static double[] Order(Snapshot snapshot) =>
        [.. snapshot.Survey.Sites.Select((_, i) => snapshot.Lines is [var only] ? only.Sites[i]?.XKm ?? 1e6 + i : i)];

    /// <summary>True when some traces end before even a wave through the mantle could arrive.</summary>
    public static bool LooksReduced(IEnumerable<Trace> traces) => traces.Any(trace => trace.LastSampleS < Math.Abs(trace.OffsetKm ?? 0) / 8);

    private static object Describe(Snapshot snapshot, string title)
    {
        var (survey, index, picks, order) = (snapshot.Survey, snapshot.Index, snapshot.Survey.AllPicks, Order(snapshot));
        var isMap = !survey.Map.IsLinear;
        var units = new DisplayUnits(snapshot.IsNearSurface);
        return new
        {
            name = survey.Settings.Name ?? title,
            credit = survey.Settings.Credit,
            isNearSurface = units.IsNearSurface,
            isMap,
            reduction = snapshot.Observations.ReducedAtKmS ?? Reduction(snapshot),
            warnings = survey.Warnings.Concat(snapshot.Observations.Warnings).ForPage().Take(20),
            grantCommand = snapshot.Observations.GrantCommand,
            sites = survey.Sites.Select((site, i) => new
            {
                id = site.Id,
                isShot = site.Kind == SiteKind.Shot,
                east = isMap || snapshot.Lines.Count != 1 ? survey.Map.Locate(site)?.EastKm : snapshot.Lines[0].Sites[i]?.XKm,
                north = survey.Map.Locate(site)?.NorthKm,
                order = order[i],
                traces = snapshot.Observations.TracesOf(site).Count(),
                facts = Facts(site, units),
            }),
            lines = snapshot.Lines.Select(line => new
            {
                name = line.Name,
                path = line.Profile?.Vertices.Select(vertex => new[] { vertex.EastKm, vertex.NorthKm }) ?? [],
                x = line.Sites.Select(site => site?.XKm),
                depth = line.Sites.Select(site => site?.DepthKm ?? 0),
            }),
            phases = index.Phases.Select((name, i) => new { name = name ?? "unlabelled", colour = index.ColourOf(i).Hex }),
            picks = new
            {
                shot = index.Shots,
                station = index.Stations,
                phase = picks.Select(pick => index.PhaseOf(pick.Phase)),
                time = picks.Select(pick => pick.TimeS),
                range = picks.Select(pick => Math.Round(pick.RangeKm, 7)),
                error = picks.Select(pick => pick.UncertaintyS),
                used = picks.Select(pick => !pick.Excluded),
            },
        };
    }

    /// <summary>None near the surface, 6 km/s for the crust and 8 for the mantle; but none for recordings that the reduction would push out of view.</summary>
    private static double Reduction(Snapshot snapshot)
    {
        var traces = snapshot.Observations.Recordings?.Traces ?? [];
        var farKm = Statistics.Quantile(snapshot.Survey.Picks.Select(pick => pick.RangeKm)
            .Concat(traces.Select(trace => Math.Abs(trace.OffsetKm ?? 0))).Append(0), 0.9);
        return farKm < 15 || LooksReduced(traces) ? 0 : farKm > 200 ? 8 : 6;
    }

    private static IEnumerable<string?[]> Facts(Site site, DisplayUnits units)
    {
        static string? Shown(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        return new string?[][]
        {
            ["Line", site.Line], ["Latitude", Shown(site.Latitude, "0.0000°")], ["Longitude", Shown(site.Longitude, "0.0000°")],
            ["Position", Shown(site.XKm * units.Factor, $"0.### {units.LengthUnit}")], ["Elevation", Shown(site.ElevationKm * 1000, "0.# m")],
            ["Water depth", Shown(site.WaterDepthKm * 1000, "0.# m")], ["Shot depth", Shown(site.ShotDepthKm * 1000, "0.# m")],
                ["Charge", Shown(site.ChargeKg, "0.# kg")],
        }.Where(fact => fact[1] is not null);
    }
}

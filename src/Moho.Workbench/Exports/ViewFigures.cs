using Moho.Figures;
using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Workbench.Editing;
using Moho.Workbench.Routes;

namespace Moho.Workbench.Exports;

/// <summary>The Survey, Times and Records views as figures for print.</summary>
internal static class ViewFigures
{
    public static Figure Survey(Snapshot snapshot, FigureQuery query)
    {
        var (survey, isNear) = (snapshot.Survey, snapshot.IsNearSurface);
        var located = survey.Sites.Select(site => (Site: site, At: survey.Map.Locate(site))).Where(entry => entry.At is not null).ToList();
        if (located.Count == 0 && survey.Picks.Count == 0)
        {
            throw new InputException("There are no sites or picks to draw.");
        }

        var figure = new Figure("survey", survey.Settings.Name ?? "Survey") { Caption = "The sites, and the reduced time of each pick by shot and station." };
        if (located.Count > 0)
        {
            var isMap = !survey.Map.IsLinear;
            var map = figure.AddPanel(
                Axis.Distance(isMap ? "East" : "Position", isNear),
                isMap ? Axis.Distance("North", isNear) : new("") { Min = -1, Max = 2, Ticks = [] },
                isMap ? 460 : 90);
            map.HasEqualScales = isMap;
            var kinds = located.ToLookup(entry => entry.Site.Kind, entry =>
                (entry.Site.Id, X: entry.At!.Value.EastKm, Y: isMap ? entry.At.Value.NorthKm : 1 - (int)entry.Site.Kind));
            map.Points(kinds[SiteKind.Shot].Select(site => (site.X, site.Y)), Palette.Red, "shot", size: 4)
                .Points(kinds[SiteKind.Station].Select(site => (site.X, site.Y)), Palette.Blue, "station", Marker.Triangle, 7)
                .Labels(kinds.Where(kind => kind.Count() <= 40).SelectMany(kind => kind));
        }

        AddMatrix(figure, snapshot, query);
        return figure;
    }

    public static Figure Times(Snapshot snapshot, FigureQuery query, CancellationToken cancellation)
    {
        var (index, isNear) = (snapshot.Index, snapshot.IsNearSurface);
        var picks = index.PicksOf(query.Site).Select(snapshot.PickAt).Where(pick => double.IsFinite(pick.TimeS + pick.RangeKm)).ToList();
        if (picks.Count == 0)
        {
            throw new InputException("There are no picks to draw.");
        }

        var title = query.Site < 0 ? "Travel times" : $"{snapshot.SiteAt(query.Site).Kind} {snapshot.SiteAt(query.Site).Id}";
        var figure = new Figure("times", title) { Caption = "Picks by phase, with a line fitted to each refraction." };
        var panel = figure.AddPanel(Axis.Distance("Range", isNear), Axis.Time(TimeName(snapshot, query), isNear), 400);
        panel.Points(picks.Where(pick => pick.Excluded).Select(pick => (pick.RangeKm, Reduced(query, pick.RangeKm, pick.TimeS))),
            Palette.Muted, "left out", Marker.Cross);
        foreach (var own in picks.Where(pick => !pick.Excluded).GroupBy(pick => index.PhaseOf(pick.Phase)).OrderBy(own => own.Key))
        {
            var (colour, name) = (index.ColourOf(own.Key), index.Phases[own.Key]);
            var line = TimesRoutes.IsStraight(name) ? TimesRoutes.LineOf(own) : null;
            var units = new DisplayUnits(isNear);
            var label = $"{name ?? "unlabelled"}{(line is null ? "" : $", {line.VelocityKmS.Scaled(units.Factor)} {units.VelocityUnit}")}";
            panel.Points(own.Select(pick => (pick.RangeKm, Reduced(query, pick.RangeKm, pick.TimeS))), colour,
                label, Markers.Series(own.Key), picks.Count > 2000 ? 2 : 5);
            panel.Line(line is null ? [] : new[] { line.MinRangeKm, line.MaxRangeKm }.Select(km => (km, Reduced(query, km, line.TimeAt(km).Value))), colour, 1);
        }

        if (query.Phase > 0)
        {
            AddTerms(figure, snapshot, query.Phase, cancellation);
        }

        return figure;
    }

    public static Figure Records(Snapshot snapshot, FigureQuery query, CancellationToken cancellation)
    {
        var section = query.Section ?? new(query.Site);
        var recorded = section.Site < 0 ? new([]) : Sections.Shown(Sections.Raw(snapshot, section), section);
        var synthetic = query.ShowsSynthetics ? SyntheticSection.Compute(snapshot, section, cancellation) : new([]);
        var gathers = new[] { recorded, synthetic }.Where(gather => gather.Traces.Count > 0).ToList();
        if (gathers.Count == 0)
        {
            throw new InputException("There are no traces to draw.");
        }

        var options = new SectionOptions
        {
            ReductionKmS = gathers[0].HasOffsets ? query.ReductionKmS : 0,
            WindowS = query.Y is { } y ? (y.Min, y.Max) : null,
            Axis = gathers[0].HasOffsets ? SectionAxis.Offset : SectionAxis.Trace,
            Gain = query.Gain,
            IsTimeDown = query.IsTimeDown,
            SurveyPicks = [.. snapshot.Index.PicksOf(section.Site).Select(snapshot.PickAt).Where(pick => !pick.Excluded)],
            Curves = [.. (query.ShowsModel ? Sections.Curves(snapshot, section, cancellation) : []).Select(curve =>
                new SectionCurve(snapshot.Index.Phases[curve.Phase] ?? "first arrival", [.. curve.Points.Select(point => (point.OffsetKm, point.Arrival.TimeS))]))],
        };
        var figure = new Figure("records", recorded.Name ?? "Records", 700 + 300 * gathers.Count)
        {
            Caption = "Record section, with each trace scaled to fill its own space.",
        };
        foreach (var gather in gathers)
        {
            var panel = RecordSections.AddSection(figure, gather, options, 520, isBeside: true);
            panel.XAxis = query.X is { } x && x.Max > x.Min ? panel.XAxis with { Min = x.Min, Max = x.Max } : panel.XAxis;
            panel.Title = gather == recorded ? null : "Synthetic";
        }

        return figure;
    }

    private static double Reduced(FigureQuery query, double rangeKm, double timeS) => timeS - (query.ReductionKmS > 0 ? rangeKm / query.ReductionKmS : 0);

    private static string TimeName(Snapshot snapshot, FigureQuery query) =>
        query.ReductionKmS > 0 ? $"Time − range / {query.ReductionKmS * new DisplayUnits(snapshot.IsNearSurface).Factor:G4}" : "Time";

    /// <summary>An axis of sites, with as many of their names as fit.</summary>
    private static Axis Names(string label, Snapshot snapshot, List<int> sites, int most) => new(label)
    {
        Min = -1,
        Max = sites.Count,
        Ticks = [.. sites.Index().Where(site => site.Index % (1 + sites.Count / most) == 0).Select(site => ((double)site.Index, snapshot.SiteAt(site.Item).Id))],
    };

    private static void AddMatrix(Figure figure, Snapshot snapshot, FigureQuery query)
    {
        var (index, order) = (snapshot.Index, SurveyRoutes.Order(snapshot));
        var picks = index.PicksOf(-1)
            .Where(pick => snapshot.PickAt(pick) is { Excluded: false } own && (query.Phase < 0 || index.PhaseOf(own.Phase) == query.Phase)).ToList();
        if (picks.Count == 0)
        {
            return;
        }

        var kinds = new[] { ("Shot", index.Shots), ("Station", index.Stations) }
            .Select(kind => (Name: kind.Item1, Ends: kind.Item2, Sites: kind.Item2.Distinct().OrderBy(site => order[site]).ToList()))
                .OrderByDescending(kind => kind.Sites.Count).ToList();
        var (across, down, units) = (kinds[0], kinds[1], new DisplayUnits(snapshot.IsNearSurface));
        var cells = picks.GroupBy(pick => (across.Ends[pick], down.Ends[pick]), snapshot.PickAt)
            .ToDictionary(cell => cell.Key, cell => units.Factor * cell.Min(pick => Reduced(query, pick.RangeKm, pick.TimeS)));
        var scale = ColourScale.Sequential($"{TimeName(snapshot, query)} ({units.TimeUnit})",
            Statistics.Quantile(cells.Values, 0.02), Statistics.Quantile(cells.Values, 0.98));
        figure.AddPanel(Names(across.Name, snapshot, across.Sites, 14), Names(down.Name, snapshot, down.Sites, 18) with { IsReversed = true }, 300).Image(
            (x, y) => cells.GetValueOrDefault((across.Sites[(int)(x + 0.5)], down.Sites[(int)(y + 0.5)]), double.NaN),
            (-0.5, across.Sites.Count - 0.5), (-0.5, down.Sites.Count - 0.5), scale, Math.Min(across.Sites.Count, 1600),
                Math.Min(down.Sites.Count, 600), isSmooth: false);
    }

    private static void AddTerms(Figure figure, Snapshot snapshot, int phase, CancellationToken cancellation)
    {
        var name = Snapshot.Item(snapshot.Index.Phases, phase, "phase")!;
        var terms = TimesRoutes.InOrder(snapshot, TimesRoutes.SolveTerms(snapshot.Survey, name, cancellation));
        var panel = figure.AddPanel(Names("Site", snapshot, terms.ConvertAll(term => term.Site), 14),
            Axis.Time($"{name} time term", snapshot.IsNearSurface) with { IsReversed = true }, 180);
        panel.ErrorBars(terms.Select((term, i) => ((double)i, term.TermS.Value, term.TermS.StandardError ?? 0)), snapshot.Index.ColourOf(phase).Faded(0.6));
        foreach (var kind in terms.Index()
            .GroupBy(term => snapshot.SiteAt(term.Item.Site).Kind == SiteKind.Shot, term => ((double)term.Index, term.Item.TermS.Value)))
        {
            panel.Points(kind, kind.Key ? snapshot.Index.ColourOf(phase) : Palette.Ink, kind.Key ? "shot" : "station", kind.Key ? Marker.Circle : Marker.Triangle);
        }
    }
}

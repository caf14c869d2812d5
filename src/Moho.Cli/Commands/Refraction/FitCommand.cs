using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Formats;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

internal sealed class FitCommand() : MohoCommand(
    CommandGroup.Refraction, "Fit straight lines to time against range, and compare them.", "examples/nasp-shelf --station IGS1 --shot D2..D13 --figure result/fit.png")
{
    private readonly Argument<string> input = Input("PICKS", "A survey folder, a picks table, or a table of just range and time.");
    private readonly PickSelection selection = new();
    private readonly Option<string?> by = Text("--by", "COLUMN", "Fit each shot, station, phase or value of another column apart, then compare and average.");
    private readonly Option<bool> sides = Flag("--sides", "With --by shot or station, fit the two sides of each gather apart.");
    private readonly Option<bool> weighted = Flag("--weighted", "Weight each pick by its uncertainty.");
    private readonly TimeAdjustments adjustments = new();
    private readonly Option<bool> positions = Flag("--positions", "Also regress time on the positions of both shot and station, which parts dip from velocity.");
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<string?> table = CommonOptions.OutFile("the residual of each pick (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the lines and residuals");

    public override string Details => "Errors are standard errors from the scatter about the line. A line from one gather gives an apparent velocity, which dip biases.";

    protected override void Run(CommandRun run)
    {
        var source = SurveyFiles.ReadSource(run.Get(input), needsSites: false);
        SiteKind? centre = run.Get(by)?.ToLowerInvariant() switch { "shot" => SiteKind.Shot, "station" => SiteKind.Station, _ => null };
        var survey = selection.Select(run, source, refractionsOnly: run.Get(by) is null || centre is not null, centre);
        var picks = adjustments.Apply(run, survey.Picks, source.PicksPath!);
        var units = new DisplayUnits(survey.IsNearSurface);
        var whole = LineFit.Of(picks, run.Get(weighted));
        run.Json(RefractionOutput.Json(whole));
        List<(string Name, IReadOnlyList<Pick> Picks, LineFit Line)> fits = [("all", picks, whole)];
        if (run.Get(by) is null && !run.Get(sides))
        {
            PrintOne(run, picks, whole, units);
        }
        else
        {
            fits = FitGroups(run, picks, centre);
            GatherComparison.Print(run, [.. fits.Select(fit => (fit.Name, fit.Line))], units);
        }

        if (!ReferenceEquals(picks, survey.Picks))
        {
            PrintAcceptance(run, LineFit.Of(survey.Picks, run.Get(weighted)), whole, units);
        }

        if (run.Get(positions))
        {
            PrintPositions(run, PositionFit.Of(survey, picks), units);
        }

        run.SaveTable(run.Get(table), run.Get(input), "line,shot,station,phase,range_km,time_s,residual_s", fits.SelectMany(fit =>
            fit.Picks.Zip(fit.Line.ResidualsS, (pick, residual) => new object?[] { fit.Name, pick.Shot, pick.Station, pick.Phase, pick.RangeKm, pick.TimeS, residual })));
        run.SaveFigure(run.Get(figure), () => LineFigures.Fits(fits, run.Get(reduce) ?? RefractionOutput.UsualReduction(picks), units.IsNearSurface));
    }

    private static void PrintOne(CommandRun run, IReadOnlyList<Pick> picks, LineFit line, DisplayUnits units)
    {
        run.Warn(line.Caveats());
        run.Table(RefractionOutput.Headings(units), [RefractionOutput.Cells(line, units)]);
        if (line.VelocityLimits() is var (low, high))
        {
            run.Line($"95 % limits of velocity: {units.Velocity(low)} to {(double.IsFinite(high) ? $"{units.Velocity(high)} {units.VelocityUnit}" : "no limit")}");
        }

        if (picks.PhaseNames() is { Count: > 1 } phases)
        {
            run.Warn(new Warning("mixed-phases", $"One line was fitted through {Prose.List(phases)}. Choose one with --phase, or use --by phase."));
        }
        else
        {
            run.Warn(Branches.Doubts(picks));
        }
    }

    private static void PrintAcceptance(CommandRun run, LineFit before, LineFit after, DisplayUnits units)
    {
        var isAccepted = LineComparison.Accepts(before, after);
        run.Json(new { uncorrected = RefractionOutput.Json(before), correction_lowers_scatter = isAccepted });
        if (isAccepted is { } falls)
        {
            run.Line($"The correction takes the scatter about one line from {units.Time(before.SigmaS)} to {units.Time(after.SigmaS)} {units.TimeUnit}, so it {(falls ? "passes" : "fails")} the acceptance test.");
        }
    }

    private static void PrintPositions(CommandRun run, PositionFit fit, DisplayUnits units)
    {
        run.Line($"On both positions: {units.Velocity(fit.VelocityKmS)} {units.VelocityUnit}; apparent {units.Velocity(fit.ForwardKmS)} going east or north, and {units.Velocity(fit.BackwardKmS)} going back.");
        run.Json(new
        {
            positions = new
            {
                velocity_km_s = fit.VelocityKmS.Value,
                velocity_se_km_s = fit.VelocityKmS.StandardError,
                forward_km_s = fit.ForwardKmS.Value,
                forward_se_km_s = fit.ForwardKmS.StandardError,
                backward_km_s = fit.BackwardKmS.Value,
                backward_se_km_s = fit.BackwardKmS.StandardError,
                intercept_s = fit.InterceptS.Value,
                intercept_se_s = fit.InterceptS.StandardError,
                sigma_s = fit.SigmaS,
            },
        });
    }

    private static IEnumerable<(string Name, IReadOnlyList<Pick> Picks)> ByColumn(IReadOnlyList<Pick> picks, string column)
    {
        var headings = picks.SelectMany(pick => pick.Extra.Keys).Distinct().Prepend("phase").ToList();
        var heading = headings.Find(known => known.Equals(column, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"The picks have no column '{column}'. Use {Prose.List(["shot", "station", .. headings], 12, "or")}.");
        return picks.GroupBy(pick => (heading == "phase" ? pick.Phase : pick.Extra.GetValueOrDefault(heading)) ?? "(blank)").Select(group => (group.Key, (IReadOnlyList<Pick>)[.. group]));
    }

    private List<(string Name, IReadOnlyList<Pick> Picks, LineFit Line)> FitGroups(CommandRun run, IReadOnlyList<Pick> picks, SiteKind? centre)
    {
        var groups = centre is { } kind ? PickGathers.By(picks, kind, run.Get(sides))
            : run.Get(sides) ? throw new InputException("--sides needs --by shot or --by station.")
            : ByColumn(picks, run.Get(by)!);
        var fits = groups.Select(group => (group.Name, group.Picks, Line: group.Picks.DistinctBy(pick => Math.Round(pick.RangeKm, 6)).Skip(1).Any() ? LineFit.Of(group.Picks, run.Get(weighted)) : null))
            .ToLookup(fit => fit.Line?.SlownessSKm.Value > 0);
        if (fits[false].Any())
        {
            run.Warn(new Warning("no-line", $"No line for {Prose.List(fits[false].Select(fit => fit.Name))}: there is one range only, or times do not rise with range."));
        }

        if (fits[true].Where(fit => fit.Picks.PhaseNames().Count > 1).Select(fit => fit.Name).ToList() is { Count: > 0 } mixed)
        {
            run.Warn(new Warning("mixed-phases", $"The lines of {Prose.List(mixed)} run through several phases. Choose one with --phase."));
        }

        return fits[true].Any() ? [.. fits[true].Select(fit => (fit.Name, fit.Picks, fit.Line!))]
            : throw new UndeterminedException("too-few-ranges", "No group has times that rise over two or more ranges. Group the picks another way.");
    }
}

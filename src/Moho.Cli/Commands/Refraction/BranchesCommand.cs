using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

internal sealed class BranchesCommand() : MohoCommand(
    CommandGroup.Refraction, "Split first arrivals into straight branches.", "examples/nasp-shelf --station UKAEA --shot D2..D24 --figure result/branches.png")
{
    private readonly Argument<string> input = Input("PICKS", "A survey folder, a picks table, or a table of just range and time.");
    private readonly BranchFinder finder = new();
    private readonly Option<string?> table = CommonOptions.OutFile("the picks with their branches as phases P1, P2, … (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the branches");

    public override string Details => "Existing phase labels are not used. The branches are clearest in one side of one gather.";

    protected override void Run(CommandRun run)
    {
        var (survey, split) = finder.Find(run, run.Get(input));
        var outliers = split.Outliers.ToHashSet();
        run.SaveTable(run.Get(table), run.Get(input), "shot,station,phase,time_s,range_km,uncertainty_s,use", survey.Picks.Select((pick, i) =>
            new object?[] { pick.Shot, pick.Station, $"P{split.Labels[i] + 1}", pick.TimeS, pick.RangeKm, pick.UncertaintyS, !outliers.Contains(i) }));
        run.SaveFigure(run.Get(figure), () => LineFigures.Branches(survey.Picks, split, finder.Reduction(run, survey), survey.IsNearSurface));
    }
}

/// <summary>Selects picks, splits them into branches and prints those.</summary>
internal sealed class BranchFinder : IOptionSet
{
    private readonly PickSelection selection = new();
    private readonly Option<int?> count = MohoCommand.Integer("--count", "N", "The number of branches (default: chosen by the data, up to 4).", 1, Branches.MostBranches);
    private readonly Option<int?> minPicks = MohoCommand.Integer("--min-picks", "N", "The fewest picks that make a branch (default 3).", 2, 100);
    private readonly Option<double?> reduce = CommonOptions.Reduce();

    public double Reduction(CommandRun run, Survey survey) => run.Get(reduce) ?? RefractionOutput.UsualReduction(survey.Picks);

    public (Survey Survey, BranchSplit Split) Find(CommandRun run, string path)
    {
        var survey = selection.Read(run, path);
        var split = Branches.Split(survey.Picks, new() { Count = run.Get(count), MinPicks = run.Get(minPicks) ?? new BranchOptions().MinPicks });
        var units = new DisplayUnits(survey.IsNearSurface);
        run.Warn([.. split.Warnings, .. split.Branches.SelectMany(branch => branch.Line.Caveats())]);
        run.Table($"Branch|{RefractionOutput.Headings(units)}|Crossover ({units.LengthUnit})", split.Branches.Select((branch, k) =>
            (string[])[$"P{k + 1}", .. RefractionOutput.Cells(branch.Line, units), branch.CrossoverKm is { } crossover ? units.Length(crossover) : ""]));
        var outliers = split.Outliers.Select(i => survey.Picks[i]).ToList();
        if (outliers.Count > 0)
        {
            run.Line($"Left out as outliers: {Prose.List(outliers.Select(pick => $"{pick.Shot} at {pick.Station} (line {pick.SourceLine})"))}.");
        }

        run.Json(new
        {
            branches = split.Branches.Select((branch, k) => RefractionOutput.Json(branch.Line, $"P{k + 1}", branch.CrossoverKm ?? new(double.NaN, null))),
            outliers = outliers.Select(pick => new { shot = pick.Shot, station = pick.Station, line = pick.SourceLine, residual_s = pick.TimeS - split.TimeAt(pick.RangeKm) }),
            scores = split.Scores.Select(score => new { branches = score.Count, score = score.Score }),
        });
        return (survey, split);
    }
}

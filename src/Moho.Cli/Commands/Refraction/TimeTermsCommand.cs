using System.CommandLine;
using Moho.Cli.Commands.FlatLayers;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Reflection;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

internal sealed class TimeTermsCommand() : MohoCommand(
    CommandGroup.Refraction, "Solve one refractor for its velocity and each site's delay.", "examples/nasp-shelf --phase Pn --tie D24=IGS1")
{
    private readonly Argument<string> input = Input("PICKS", "A picks table or a survey folder.");
    private readonly Option<string?> phase = CommonOptions.Phase();
    private readonly NetworkOptions network = new();
    private readonly Option<bool> balance = Flag("--balance", "Where there is no tie, make the mean shot and station terms equal, with wider errors.");
    private readonly Option<double?> velocity = CommonOptions.Velocity("Hold the refractor's velocity at this, km/s.");
    private readonly Option<double[]?> ranges = CommonOptions.Ranges();
    private readonly Option<bool> weighted = Flag("--weighted", "Weight picks by their uncertainties.");
    private readonly Option<bool> robust = Flag("--robust", "Let outliers barely count.");
    private readonly Option<string[]> regions = Repeated("--region", "COLUMN", "Give its own velocity to the rock whose path length, in km, is in this column. May be repeated.");
    private readonly Option<double[]?> boundaries = Numbers("--region-from", "X,...", "Start a region with its own velocity at each of these positions along the line, km.");
    private readonly Option<bool> rising = Flag("--rising", "Let the velocity rise linearly with range.");
    private readonly Option<bool> anisotropy = Flag("--anisotropy", "Let the velocity vary with azimuth.");
    private readonly Option<double?> split = Number("--directional", "AZIMUTH", "Give each site two terms, for rays towards and away from this azimuth.", -360, 360);
    private readonly Option<string[]> unsplit = Repeated("--unsplit", "SITE", "Leave this site one term under --directional. May be repeated.");
    private readonly Option<bool> dip = Flag("--dip", "Iterate for the refractor's dip; needs a cover velocity.");
    private readonly DatumOptions datum = new();
    private readonly Option<bool> reading = Flag("--reading-errors", "Carry the picks' stated uncertainties through to each term.");
    private readonly TimeTermChecks checks = new();
    private readonly Option<double?> histogram = Positive("--histogram", "S", "The width of the bins in the figure of residuals, s.", 100);
    private readonly Option<string?> folder = CommonOptions.OutFolder("the tables of terms and residuals, and figures");

    public override string Details => "A cover velocity also turns each term into a depth, unless the picks are corrected to a datum.";

    protected override void Run(CommandRun run)
    {
        var survey = PickFiles.Read(run.Get(input));
        run.Warn(survey.Warnings);
        var (name, picks) = ChoosePhase(survey, run.Get(phase));
        var options = Options(run, survey, name);
        picks = datum.DepthKm(run) is null ? picks : AtDatum(run, survey, options);
        var solution = checks.Screen(run, TimeTerms.Solve(picks, options, run.Cancellation), options, new(survey.IsNearSurface));
        var depths = Depths(run, solution, options);
        run.Warn([.. MixedBranches.Doubts(solution, new(survey.IsNearSurface)), .. solution.Warnings]);
        TimeTermOutput.Print(run, name, solution, survey.IsNearSurface, depths);
        checks.Print(run, solution, survey, options);
        if (run.Get(folder) is { } target)
        {
            TimeTermOutput.WriteTables(target, [(name, solution)]);
            TimeTermOutput.WriteDepths(target, solution, depths);
            run.SaveFigures(target, [
                TimeTermFigures.Terms([(name, solution)], survey),
                TimeTermFigures.Residuals([(name, solution)], survey.IsNearSurface, run.Get(histogram)),
                TimeTermFigures.SiteResiduals(solution, survey.IsNearSurface),
                TimeTermFigures.Misfit([(name, solution)], survey.IsNearSurface),
            ]);
            run.Note($"Wrote tables and figures to {target}");
        }
    }

    /// <summary>The picks of the named phase; with no name, all of them, provided that they are not of several.</summary>
    internal static (string Name, IReadOnlyList<Pick> Picks) ChoosePhase(Survey survey, string? wanted)
    {
        var names = survey.Picks.PhaseNames();
        if (wanted is null)
        {
            return names.Count <= 1
                ? (names.FirstOrDefault() ?? "first arrivals", survey.Picks)
                : throw new InputException($"The picks are of several phases ({Prose.List(names, 12)}), and time terms describe one refractor. Choose it with --phase.");
        }

        return survey.Picks.OfPhase(wanted) is { Count: > 0 } picks
            ? (picks[0].Phase!, picks)
            : throw new InputException($"No pick has phase '{wanted}'. {(names.Count > 0 ? $"The phases are {Prose.List(names, 12)}." : "The picks are unlabelled: choose them with --ranges.")}");
    }

    private static VelocityRegion FromColumn(string column) => new(column, pick =>
        pick.Extra.FirstOrDefault(cell => cell.Key.Equals(column, StringComparison.OrdinalIgnoreCase)).Value is { } text && NumberText.Parse(text, '.') is { } lengthKm
            ? lengthKm
            : throw new InputException($"The pick on line {pick.SourceLine} has no number in a column '{column}'. Write 0 where the path misses the region."));

    private static IEnumerable<VelocityRegion> AlongLine(Survey survey, double[] startsKm)
    {
        var profile = Profile.Fit(survey);
        double Position(Site site) => profile.Project(site)?.XKm ?? throw new InputException($"--region-from needs positions, and {site.Id} has none.");
        return startsKm.Order().Zip(startsKm.Order().Skip(1).Append(double.PositiveInfinity), (from, to) => new VelocityRegion($"from {from} km", pick =>
        {
            double a = Position(survey.ShotOf(pick)), b = Position(survey.StationOf(pick));
            return pick.RangeKm * (a == b ? a >= from && a < to ? 1 : 0 : (Math.Clamp(b, from, to) - Math.Clamp(a, from, to)) / (b - a));
        }));
    }

    // Lewis (1986): where constraints set the velocity, sediment under them biases it, and stripping the terms afterwards cannot mend that.
    private List<Pick> AtDatum(CommandRun run, Survey survey, TimeTermOptions options)
    {
        if (run.Get(dip))
        {
            throw new InputException("--dip and --datum-depth need the velocities of different rocks as their cover. Use one of them.");
        }

        var line = datum.Apply(run, survey, LinePicks.Of(survey, run.Get(phase)));
        run.Warn(line.Warnings.Where(warning => warning.Code != "off-line"));
        if (options.FixedTerms.Count > 0)
        {
            run.Warn(new Warning("fixed-at-datum", "The fixed terms are taken as measured from the datum. Any that were measured from the surface make every term too large."));
        }

        return [.. line.Picks.Select(placed => placed.Pick)];
    }

    private IReadOnlyList<Estimate>? Depths(CommandRun run, TimeTermSolution solution, TimeTermOptions options)
    {
        if (datum.CoverKmS(run) is not { } coverKmS || datum.DepthKm(run) is not null)
        {
            return null;
        }

        if (!options.HasOneVelocity)
        {
            run.Warn(new Warning("no-depths", "The refractor has no one velocity, so no depths are given. Convert each site's term with 'moho depths'."));
            return null;
        }

        return TermDiagnostics.DepthsKm(solution, coverKmS);
    }

    private TimeTermOptions Options(CommandRun run, Survey survey, string name)
    {
        var stored = TimeTermOptions.From(survey, network.Apply(run, survey, name), name);
        return stored with
        {
            VelocityKmS = run.Get(velocity) ?? stored.VelocityKmS,
            MinRangeKm = run.Get(ranges)?[0] ?? 0,
            MaxRangeKm = run.Get(ranges)?[1] ?? double.PositiveInfinity,
            IsWeighted = run.Get(weighted),
            IsRobust = run.Get(robust),
            BalancesUntied = run.Get(balance),
            Regions = [.. (run.Get(regions) ?? []).Select(FromColumn), .. run.Get(boundaries) is { } starts ? AlongLine(survey, starts) : []],
            VelocityRisesWithRange = run.Get(rising),
            IsAnisotropic = run.Get(anisotropy),
            SplitAzimuthDeg = run.Get(split),
            Unsplit = run.Get(unsplit) ?? [],
            DipCoverVelocityKmS = run.Get(dip) ? datum.CoverKmS(run) ?? survey.Settings.CoverVelocityKmS ?? throw new InputException("--dip needs --cover-velocity.") : null,
            PropagatesReadingErrors = run.Get(reading),
        };
    }
}

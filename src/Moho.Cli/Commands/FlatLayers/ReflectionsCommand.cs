using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.Reflection;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class ReflectionsCommand()
    : MohoCommand(CommandGroup.FlatLayers, "Map a reflector, and the velocity above it, from wide-angle times.", "examples/cssp-synthetic --phase PmP")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder or a picks table.");
    private readonly Option<string?> phase = Text("--phase", "P", "The reflection, such as PmP; needed only if there are several.");
    private readonly Option<Method?> method = Choice<Method>("--method",
        "Rays through the overburden (the default), Lewis's common-midpoint hyperbolas, or T²-X² by gather.");
    private readonly Option<double[]?> ranges = CommonOptions.Ranges();
    private readonly Option<double?> bin = Number("--bin", "KM", "The spacing of the depths (default: one that suits the layout).", 1e-6, 1e4);
    private readonly Option<string?> above = Text("--above", "P", "A shallower reflection, such as PcP, to find the velocity between the two.");
    private readonly Option<string?> overburden = Text("--overburden", "MODEL", "nonlinear: known layers, of which the last reaches the reflector and is solved for.");
    private readonly DatumOptions datum = new();
    private readonly Option<double?> window = Positive("--window-width", "KM", "midpoint: also solve in a moving window this wide, such as 20.");
    private readonly Option<double?> velocity = CommonOptions.Velocity("midpoint: hold the velocity at this, km/s.");
    private readonly Option<bool> weighted = Flag("--weighted", "midpoint, gathers: weight the squared times so that far picks count no more than near ones.");
    private readonly Option<SiteKind?> by = Choice<SiteKind>("--by", "gathers: which kind (default: both).");
    private readonly Option<double?> split = Positive("--split", "KM", "gathers: the offset between near and far (default: each gather's median).");
    private readonly Option<string?> folder = CommonOptions.OutFolder("the tables and figures");

    private enum Method
    {
        Nonlinear,
        Midpoint,
        Gathers,
    }

    protected override void Run(CommandRun run)
    {
        var survey = SurveyFiles.ReadSource(run.Get(input), needsSites: false).Assemble();
        run.Warn(survey.Warnings);
        var name = run.Get(phase) ?? OnlyReflection(survey);
        if (name is null || (run.Get(phase) is not null && survey.Picks.PhaseNames().Count == 0))
        {
            name ??= "PmP";
            survey = survey.With(picks: survey.Picks.Select(pick => pick with { Phase = name }));
            run.Warn(new Warning("unlabelled", $"The picks have no phases, so all were taken as {name}."));
        }

        if (run.Get(ranges) is [var min, var max])
        {
            survey = survey.With(picks: survey.Picks.Where(pick => !Phases.Same(pick.Phase, name) || (pick.RangeKm >= min && pick.RangeKm <= max)));
        }

        var output = new ReflectionOutput(run, new(survey.IsNearSurface), run.Get(folder), [run.Get(input), run.Get(overburden)]);
        var figures = ChooseMethod(run) switch
        {
            Method.Nonlinear => Nonlinear(run, survey, name, output),
            Method.Midpoint => Midpoint(run, survey, name, output),
            _ => Gathers(run, survey, name, output),
        };
        if (run.Get(folder) is { } target)
        {
            run.SaveFigures(target, figures());
            run.Note($"Wrote tables and figures to {target}");
        }
    }

    private static string? OnlyReflection(Survey survey) => (survey.Picks.PhaseNames(), survey.Picks.PhaseNames().Where(Phases.IsReflection).ToList()) switch
    {
        ([], _) => null,
        (_, [var only]) => only,
        (var all, _) => throw new InputException($"Choose the reflection with --phase. The phases are {Prose.List(all, 12)}."),
    };

    // An option that belongs to one method chooses it, and is refused by the others rather than ignored.
    private Method ChooseMethod(CommandRun run)
    {
        (Option Option, Method[] Methods)[] limited =
        [
            (overburden, [Method.Nonlinear]), (window, [Method.Midpoint]), (velocity, [Method.Midpoint]), (by, [Method.Gathers]), (split, [Method.Gathers]),
            (weighted, [Method.Midpoint, Method.Gathers]), (Parser.Options.First(option => option.Name == "--datum-depth"), [Method.Midpoint, Method.Gathers]),
            (above, [Method.Nonlinear, Method.Midpoint]), (bin, [Method.Nonlinear, Method.Midpoint]),
        ];
        var given = limited.Where(entry => run.Parsed!.GetResult(entry.Option) is { Implicit: false }).ToList();
        var chosen = run.Get(method) ?? (given.Count > 0 ? given[0].Methods[0] : Method.Nonlinear);
        return given.Find(entry => !entry.Methods.Contains(chosen)) is { Option: not null } stray
            ? throw new InputException(
                $"{stray.Option.Name} belongs to --method {Prose.List(stray.Methods.Select(one => $"{one}".ToLowerInvariant()), 2, "or")}, "
                + $"not {$"{chosen}".ToLowerInvariant()}.")
            : chosen;
    }

    private Func<Figure[]> Nonlinear(CommandRun run, Survey survey, string name, ReflectionOutput output)
    {
        var options = new ReflectorOptions
        {
            BinKm = run.Get(bin),
            CoverVelocityKmS = datum.CoverKmS(run),
            Overburden = run.Get(overburden) is { } path
            ? Model1DFiles.Read(path)
            : null
        };
        var fit = Reflections.Fit(survey, name, options, run.Progress, run.Cancellation);
        var interval = run.Get(above) is { } upper
            ? IntervalVelocity.Between(Reflections.Fit(survey, upper, options with { Overburden = null }, run.Progress, run.Cancellation), fit)
            : null;
        output.Nonlinear(fit, interval);
        return () => [ReflectorFigures.Section(fit, survey), ReflectorFigures.Times(fit, survey.IsNearSurface)];
    }

    private Func<Figure[]> Midpoint(CommandRun run, Survey survey, string name, ReflectionOutput output)
    {
        var options = new MidpointOptions { BinKm = run.Get(bin), DatumDepthKm = datum.DepthKm(run) ?? 0, IsWeighted = run.Get(weighted), VelocityKmS = run.Get(velocity) };
        var line = Line(run, survey, name);
        var solution = CommonMidpoints.Solve(line, options);
        var windows = run.Get(window) is { } widthKm ? CommonMidpoints.Windows(line, widthKm, options) : [];
        var interval = run.Get(above) is { } upper
            ? IntervalVelocity.Between(CommonMidpoints.Solve(Line(run, survey, upper), options with { VelocityKmS = null }), solution, options.DatumDepthKm)
            : null;
        output.Midpoint(line, solution, windows, interval);
        return () => [ReflectorFigures.Midpoints(line.Phase, solution, windows, survey.IsNearSurface),
            ReflectorFigures.Times(line.Phase, solution.VelocityKmS.Value, solution.Residuals, survey.IsNearSurface)];
    }

    private Func<Figure[]> Gathers(CommandRun run, Survey survey, string name, ReflectionOutput output)
    {
        var (line, datumKm) = (Line(run, survey, name), datum.DepthKm(run) ?? 0);
        var all = Hyperbola.Fit([.. line.Picks.Select(placed => placed.Pick)], run.Get(weighted)) ?? throw Hyperbola.NotAReflection(line.Phase);
        var kinds = run.Get(by) is { } kind ? [kind] : Enum.GetValues<SiteKind>();
        var gathers = kinds.SelectMany(one => Hyperbola.ByGather(line, one, run.Get(split), run.Get(weighted))).ToList();
        output.Gathers(line, all, gathers, datumKm);
        return () => [ReflectorFigures.Gathers(line, gathers, datumKm, survey.IsNearSurface)];
    }

    private LinePicks Line(CommandRun run, Survey survey, string name)
    {
        var line = LinePicks.Of(survey, name);
        Reflections.RequireReflection(line);
        return datum.Apply(run, survey, line);
    }
}

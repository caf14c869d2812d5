using System.CommandLine;
using Moho.Cli.Commands.Refraction;
using Moho.Cli.Hosting;
using Moho.Figures.Rays.Flat;
using Moho.Formats.Models;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.Rays.Flat;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class TimesCommand()
    : MohoCommand(CommandGroup.FlatLayers, "Compute every travel-time branch of a flat-layered model.", "examples/models/crust.csv --offsets 80,120")
{
    private const int MaxPrintedRows = 500;
    private const double MaxRays = 2e7;
    private readonly Argument<string> input = Input("MODEL", "A table of layers.");
    private readonly Option<double[]?> offsets = Numbers("--offsets", "KM,...",
        "List the arrivals at these offsets; FROM:TO:STEP gives a run.", min: -20_000, max: 20_000);
    private readonly Option<string?> phases = Text("--phases", "P,...", "The phases wanted, such as PmP,Pn,SmS (default: P, every primary P wave).");
    private readonly Option<string?> picks = Text("--picks", "SURVEY", "Compare with a picks table or survey folder.");
    private readonly PickSelection selection = new();
    private readonly FlatOptions flat = new();
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<string?> table = CommonOptions.OutFile("the arrivals or, with --picks, the residuals (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the curves, over any picks");

    public override string Details => """
        Phases: Pw (water wave), PwP (sea bed), Pg, PcP (mid-crust), P*, PmP and Pn; or by layer number from 1 at the top,
        P2 (turning in layer 2), P2P (reflected from its base) and P2h (head wave along its top). P alone means all of them.
        S replaces P on either leg: S, Sn, SmS, PmS. PmP2, Pw2, PgPg and Pnx2 are multiples from the surface.
        A suffix adds a leg: +w a bounce in the water, +m in the crust, +2 in layer 2, +p above the source;
        +s2 comes up through layer 2 as S.
        """;

    protected override void Run(CommandRun run)
    {
        var model = Model1DFiles.Read(run.Get(input));
        var options = flat.Read(run);
        var comparison = run.Get(picks) is { } path ? LayerFit.Compare(model, selection.Read(run, path, refractionsOnly: false), options) : null;
        var rays = new FlatRays(model, comparison?.Geometry
            ?? new() { SourceDepthKm = options.SourceDepthKm ?? 0, ReceiverDepthKm = options.ReceiverDepthKm ?? 0, IsSpherical = options.IsSpherical });
        var names = FlatOptions.List(run.Get(phases) ?? (comparison is null ? run.Parsed!.GetValue<string?>("--phase") : null) ?? "");
        var branches = rays.Branches(names);
        var wanted = run.Get(offsets) ?? [];
        if ((double)wanted.Length * branches.Count > MaxRays)
        {
            throw new InputException(
                $"{wanted.Length:N0} offsets on {branches.Count:N0} branches are more than {MaxRays:N0} rays. Ask for fewer offsets, or name the phases.");
        }

        var arrivals = rays.Arrivals(wanted, names);
        var farthestKm = wanted.Select(Math.Abs).Concat(comparison?.Residuals.Select(residual => 1.03 * residual.Pick.RangeKm) ?? []).DefaultIfEmpty().Max();
        farthestKm = farthestKm > 0 ? farthestKm : model.TopDepthsKm[^1] > 0 ? 8 * model.TopDepthsKm[^1] : 100;
        var units = new DisplayUnits(farthestKm < 2 && model.TopDepthsKm[^1] < 1);
        Describe(run, model, branches, units, isPrinted: wanted.Length == 0 && comparison is null);
        ListArrivals(run, arrivals, units);
        run.Warn(names.DefaultIfEmpty("P").SelectMany(name => Gaps(rays, name, wanted)));
        if (comparison is not null)
        {
            FlatOptions.Report(run, comparison, units);
            run.Warn(comparison.Warnings);
        }

        if (run.Get(table) is { } target)
        {
            Write(OutputGuard.Safe(target, run.Get(input), run.Get(picks)), comparison, wanted.Length > 0
                ? arrivals
                : rays.Arrivals(Numerics.Interpolation.Spaced(0, farthestKm, 101), names));
            run.Note($"Wrote {target}");
        }

        run.SaveFigure(run.Get(figure), () => FlatFigures.Times(model, branches, farthestKm, comparison, run.Get(reduce)));
    }

    private static void Write(string path, FlatComparison? comparison, IReadOnlyList<FlatArrival> arrivals)
    {
        if (comparison is not null)
        {
            FlatOptions.WriteResiduals(path, comparison);
            return;
        }

        TableWriter.Write(path, "phase,code,offset_km,time_s,slowness_s_km", arrivals.Select(a => new object?[] { a.Phase, a.Code, a.OffsetKm, a.TimeS, a.SlownessSKm }));
    }

    private static void ListArrivals(CommandRun run, IReadOnlyList<FlatArrival> arrivals, DisplayUnits units)
    {
        run.Json(new
        {
            arrivals = arrivals.Select(a =>
            new { phase = a.Phase, code = a.Code, offset_km = a.OffsetKm, time_s = a.TimeS, slowness_s_km = a.SlownessSKm })
        });
        if (arrivals.Count > 0)
        {
            run.Table($"Offset ({units.LengthUnit})|Phase|Ray|Time ({units.TimeUnit})|Apparent velocity ({units.VelocityUnit})",
                arrivals.Take(MaxPrintedRows).Select(a => new[]
            {
                $"{a.OffsetKm * units.Factor:0.###}", a.Phase, a.Code, units.Time(a.TimeS), a.SlownessSKm > 0 ? units.Velocity(1 / a.SlownessSKm) : "",
            }));
        }

        if (arrivals.Count > MaxPrintedRows)
        {
            run.Line($"… and {arrivals.Count - MaxPrintedRows:N0} more; --out or --json gives them all.");
        }
    }

    private static void Describe(CommandRun run, LayeredModel1D model, IReadOnlyList<FlatBranch> branches, DisplayUnits units, bool isPrinted)
    {
        var twoWay = FlatRays.TwoWayTimesS(model);
        run.Json(new
        {
            branches = branches.Select(b =>
                new
                {
                    phase = b.Phase,
                    code = b.Code,
                    from_km = b.NearestKm,
                    to_km = b.FarthestKm,
                    critical_km = b.CriticalKm,
                    cusps_km = b.CuspsKm,
                    intercept_s = b.InterceptS
                }),
            layers = model.Layers.Select((_, i) => new { layer = i + 1, top_km = model.TopDepthsKm[i], two_way_s = twoWay[i] }),
        });
        if (isPrinted)
        {
            run.Table($"Phase|Ray|From ({units.LengthUnit})|To|Critical at|Cusps|Intercept ({units.TimeUnit})", branches.Select(b => new[]
            {
                b.Phase, b.Code, units.Length(b.NearestKm), double.IsFinite(b.FarthestKm) ? units.Length(b.FarthestKm) : "–",
                b.CriticalKm is { } km && double.IsFinite(km) ? units.Length(km) : "", string.Join(", ", b.CuspsKm.Select(units.Length)), units.Time(b.InterceptS),
            }));
            run.Line();
            run.Table($"Layer|Top ({units.LengthUnit})|Two-way time ({units.TimeUnit})",
                model.Layers.Select((_, i) => new[] { $"{i + 1}", units.Length(model.TopDepthsKm[i]), units.Time(twoWay[i]) }));
        }
    }

    private static IEnumerable<Warning> Gaps(FlatRays rays, string name, double[] offsetsKm)
    {
        var branches = rays.Branches(name);
        var missed = offsetsKm.Where(x => !branches.Any(branch => Math.Abs(x) >= branch.NearestKm && Math.Abs(x) <= branch.FarthestKm)).ToList();
        if (branches.Count == 0)
        {
            yield return new("unreachable", $"No {name} ray exists in this model: a faster layer lies above, or the source is below it.");
        }
        else if (missed.Count > 0)
        {
            var spans = branches.Select(branch => $"from {branch.NearestKm:G4} km{(double.IsFinite(branch.FarthestKm) ? $" to {branch.FarthestKm:G4}" : " on")}");
            yield return new("unreachable", $"{name} does not reach {Prose.List(missed.Select(x => $"{x}"), 4, "or")} km. It runs {Prose.List(spans, 4)}.");
        }
    }
}

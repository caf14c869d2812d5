using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Reflection;
using Moho.Formats.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Reflection;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class CriticalCommand() : MohoCommand(
    CommandGroup.FlatLayers, "Find the crust's thickness and mean velocity from the PmP critical distance.",
        "--velocity 7.99,0.05 --intercept 5.57,0.15 --critical-distance 65,5 --pg 5.85,0.05")
{
    private const double UsualOvershootKm = 15;
    private readonly Option<Estimate?> velocity = Required(Measured("--velocity", "V", "The Pn velocity, km/s.", 20));
    private readonly Option<Estimate?> intercept = Measured("--intercept", "S", "The Pn intercept time, s.", 1000);
    private readonly Option<Estimate?> distance = Measured("--critical-distance", "KM", "The critical distance of PmP.", 5000);
    private readonly Option<Estimate?> peak = Measured("--peak", "KM", "Instead of that, the distance at which PmP is strongest.", 5000);
    private readonly Option<double?> overshoot = Number("--overshoot", "KM", "How far that peak lies beyond the critical distance (default 15).", 0, 1000);
    private readonly Option<Estimate?> basement = Measured("--pg", "V", "The Pg velocity, km/s, which gives bounds on the thickness.", 20);
    private readonly Option<Estimate?> grazing = Measured("--grazing", "KM",
        "The distance at which PmP ends, its second amplitude peak, which gives a gradient layer.", 5000);
    private readonly Option<Estimate?> thickness = Measured("--thickness", "KM", "The crust's thickness for that, if known from elsewhere.", 1000);
    private readonly Option<double?> variance = Number("--variance", "D2",
        "The depth average of (v / mean v - 1)², for the second-order correction (default 0).", 0, 0.02);
    private readonly Option<string[]> known = Repeated("--known", "KM@V", "A known upper layer, such as 2.7@5.0, to find the velocity of the rest. May be repeated.");
    private readonly Option<Estimate?> lowerTop = Measured("--lower-top", "V", "The velocity at the top of that rest, km/s, to find the velocity at its base.", 20);
    private readonly Option<string?> model = CommonOptions.OutFile("the crust as a model (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("thickness against mean velocity");

    public override string Details => "Any measured value may be followed by its standard error: --critical-distance 65,5.";

    protected override void Run(CommandRun run)
    {
        var crust = Read(run);
        var pg = run.Get(basement);
        var bounds = pg is null ? ((Estimate LeastKm, Estimate GreatestKm)?)null : crust.Bounds(pg.Value);
        var upper = (run.Get(known) ?? []).Select(ParseLayer).ToList();
        Estimate? lower = upper.Count > 0 ? crust.LowerCrustKmS(upper) : null, bottom = run.Get(lowerTop) is { } top ? crust.BaseOfCrustKmS(upper, top) : null;
        Show(run, "Thickness", "thickness", "km", run.Get(intercept) is null ? run.Get(thickness) : crust.ThicknessKm);
        Show(run, "Mean velocity", "mean_velocity", "km/s", crust.MeanVelocityKmS);
        Show(run, "Least thickness", "least_thickness", "km", bounds?.LeastKm);
        Show(run, "Greatest thickness", "greatest_thickness", "km", bounds?.GreatestKm);
        Show(run, "Mean velocity below the known layers", "lower_velocity", "km/s", lower);
        Show(run, "Velocity at the base of the crust", "base_velocity", "km/s", bottom);
        if (bounds?.LeastKm.Value > bounds?.GreatestKm.Value)
        {
            run.Warn(new Warning("slower-than-pg",
                "The mean velocity is below that of Pg, so the bounds are crossed. Sediment delay left in the intercept, or a low-velocity zone, would do this."));
        }

        var gradients = Gradients(run, crust);
        if (run.Get(model) is { } target)
        {
            Model1DFiles.Write(gradients.Count > 0
                ? gradients[0].Model
                : new([new(crust.ThicknessKm.Value, crust.MeanVelocityKmS.Value), new(0, crust.MantleKmS.Value)]), target);
            run.Note($"Wrote {target}");
        }

        run.SaveFigure(run.Get(figure), () => CriticalFigure.Draw(crust, pg?.Value));
    }

    private static Option<Estimate?> Measured(string name, string value, string description, double max) =>
        Parsed<Estimate?>(name, $"{value}[,SE]", description, text => text.Split([",", "±", "+-"], StringSplitOptions.TrimEntries) switch
    {
        [var alone] => new(ParseNumber(alone, 1e-6, max), null),
        [var number, var error] when ParseNumber(error, 0, max) < ParseNumber(number, 1e-6, max) => new(ParseNumber(number), ParseNumber(error)),
        _ => throw new InputException("give a number with a decimal point and, after a comma, a smaller standard error."),
    });

    private static void Show(CommandRun run, string label, string key, string unit, Estimate? value)
    {
        var suffix = unit.Replace('/', '_');
        run.Json(new Dictionary<string, object?> { [$"{key}_{suffix}"] = value?.Value, [$"{key}_se_{suffix}"] = value?.StandardError });
        if (value is { } found)
        {
            run.Line($"{label}: {found.ToString(2)} {unit}");
        }
    }

    private CriticalDistance Read(CommandRun run)
    {
        var critical = (run.Get(distance), run.Get(peak)) switch
        {
            ({ } stated, null) => stated,
            (null, { } strongest) => strongest with { Value = strongest.Value - (run.Get(overshoot) ?? UsualOvershootKm) },
            _ => throw new InputException("Give either --critical-distance, the critical distance, or --peak, where PmP is strongest."),
        };
        if (run.Get(peak) is not null && run.Get(overshoot) is null)
        {
            run.Warn(new Warning("overshoot-assumed",
                "The critical distance was taken as 15 km short of the peak, "
                + "as suits a crust near 27 km thick at 4 Hz. Set it with --overshoot; 0 gives an upper bound."));
        }

        // A thickness from elsewhere stands in for the intercept, through H = √(V T X) / 2.
        var mantle = run.Get(velocity)!.Value;
        var delay = run.Get(intercept) ?? (run.Get(thickness) is { } km
            ? ErrorPropagation.Independent(x => 4 * x[0] * x[0] / (x[1] * x[2]), km, mantle, critical)
            : throw new InputException("Give the Pn intercept time with --intercept."));
        return new(mantle, delay, critical) { VelocityVariance = run.Get(variance) ?? 0 };
    }

    private IReadOnlyList<GradientCrust> Gradients(CommandRun run, CriticalDistance crust)
    {
        var (crusts, warnings) = run.Get(grazing) is not { } end ? ([], [])
            : crust.Gradient(run.Get(basement) ?? throw new InputException("--grazing needs the Pg velocity: add --pg."), end, run.Get(thickness));
        double[] Cusps(GradientCrust one) => new FlatRays(one.Model) is var rays && rays.Branches("P2P")[0] is var moho
            ? [moho.CriticalKm ?? double.NaN, moho.FarthestKm, .. rays.Branches("P2")[0].CuspsKm]
            : [];
        run.Warn(warnings);
        foreach (var one in crusts)
        {
            run.Line($"Gradient: {one.GradientPerS.ToString(4)} /s below {one.UniformKm.ToString(2)} km, "
                + $"reaching {one.BaseKmS.ToString(2)} km/s; cusps at {Prose.List(Cusps(one).Select(km => $"{km:0.0}"))} km");
        }

        run.Json(new
        {
            gradients = crusts.Select(one => new
            {
                gradient_per_s = one.GradientPerS.Value,
                gradient_se_per_s = one.GradientPerS.StandardError,
                top_km = one.UniformKm.Value,
                top_se_km = one.UniformKm.StandardError,
                base_velocity_km_s = one.BaseKmS.Value,
                base_velocity_se_km_s = one.BaseKmS.StandardError,
                cusps_km = Cusps(one),
            }),
        });
        return crusts;
    }
}

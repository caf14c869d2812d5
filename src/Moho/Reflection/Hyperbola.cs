using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>The line T² = X²/V² + τ² through reflection times. In a layered crust both V and the depth come out too large.</summary>
/// <param name="Factor95">Turns a standard error into 95 % limits; null for two picks.</param>
public sealed record Hyperbola(int Picks, Estimate VelocityKmS, Estimate VerticalTimeS, Estimate DepthKm, double RmsS, double? Factor95)
{
    public double TimeAt(double rangeKm) => double.Hypot(rangeKm / VelocityKmS.Value, VerticalTimeS.Value);

    /// <summary>Null when there are not two ranges, or the slope or the intercept is not positive.</summary>
    /// <param name="isWeighted">Weights by 1/(2Tσ)², so that squaring does not favour the far picks.</param>
    public static Hyperbola? Fit(IReadOnlyList<Pick> picks, bool isWeighted = false)
    {
        var line = LineFit.TryOf([.. picks.Select(pick => (pick.RangeKm * pick.RangeKm, pick.TimeS * pick.TimeS))], isWeighted ? SquaredTimeErrors(picks) : null);
        if (line is not { SlownessSKm: { Value: > 0 } slope, InterceptS: { Value: > 0 } intercept })
        {
            return null;
        }

        double[][] covariance = [[Math.Pow(slope.StandardError ?? double.NaN, 2), line.Covariance ?? double.NaN],
            [line.Covariance ?? double.NaN, Math.Pow(intercept.StandardError ?? double.NaN, 2)]];
        Estimate Derive(Func<double[], double> function) => ErrorPropagation.Correlated(function, [slope.Value, intercept.Value], covariance);
        var rmsS = Statistics.Rms(picks.Select(pick => pick.TimeS - Math.Sqrt(line.TimeAt(pick.RangeKm * pick.RangeKm).Value)));
        return new(picks.Count, Derive(x => 1 / Math.Sqrt(x[0])), Derive(x => Math.Sqrt(x[1])), Derive(x => Math.Sqrt(x[1] / x[0]) / 2), rmsS, picks.Count > 2
            ? Statistics.StudentFactor(picks.Count - 2)
            : null);
    }

    /// <summary>A fit for each shot or station, and each side of it, with near and far offsets also fitted apart.</summary>
    /// <param name="splitKm">The offset between near and far; by default each gather's median.</param>
    public static IReadOnlyList<GatherFit> ByGather(LinePicks line, SiteKind kind, double? splitKm = null, bool isWeighted = false) =>
    [
        .. line.Picks.GroupBy(placed => kind == SiteKind.Shot
            ? (Site: placed.Pick.Shot, IsForward: !(placed.StationKm < placed.ShotKm))
            : (Site: placed.Pick.Station, IsForward: !(placed.ShotKm < placed.StationKm))).Where(gather => gather.Count() >= 3).Select(gather =>
        {
            var picks = gather.Select(placed => placed.Pick).ToList();
            var split = splitKm ?? Statistics.Median(picks.Select(pick => pick.RangeKm));
            Hyperbola? Part(bool isNear) => picks.FindAll(pick => pick.RangeKm <= split == isNear) is { Count: >= 3 } part ? Fit(part, isWeighted) : null;
            return new GatherFit(gather.Key.Site, kind, gather.Key.IsForward, gather.Average(placed => placed.MidpointKm),
                picks.Count, Fit(picks, isWeighted), Part(true), Part(false));
        }),
    ];

    internal static double[] SquaredTimeErrors(IReadOnlyList<Pick> picks)
    {
        var areStated = picks.All(pick => pick.UncertaintyS > 0);
        return [.. picks.Select(pick => 2 * Math.Max(pick.TimeS, 1e-9) * (areStated ? pick.UncertaintyS!.Value : 1))];
    }

    internal static UndeterminedException NotAReflection(string phase) => new("not-a-reflection",
        $"T² against X² for the {phase} picks has no positive slope and intercept, so they do not move out as a reflection does. "
            + "Check the phase labels, and pick over a wider span of offsets.");
}

/// <summary>The hyperbolas of one side of one gather. Each is null where it has too few picks or no positive slope and intercept.</summary>
/// <param name="IsForward">The other ends lie farther along the line.</param>
public sealed record GatherFit(string Site, SiteKind Kind, bool IsForward, double MidpointKm, int Picks, Hyperbola? All, Hyperbola? Near, Hyperbola? Far)
{
    /// <summary>Far depth minus near depth: roughly the thickness of a gradient zone. Under 3 to 4 km counts as a sharp boundary.</summary>
    public Estimate? DepthDifferenceKm => Near is null || Far is null ? null : ErrorPropagation.Independent(x => x[1] - x[0], Near.DepthKm, Far.DepthKm);
}

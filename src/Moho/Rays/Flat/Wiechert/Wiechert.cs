using Moho.Numerics;
using Moho.Surveys;
using Curve = System.Collections.Generic.List<(double RangeKm, double VelocityKmS)>;

namespace Moho.Rays.Flat;

/// <summary>
/// Wiechert-Herglotz inversion: velocity against depth from first arrivals. It assumes no lateral change and no low-velocity
/// zone. Depths are below the level that the times refer to.
/// </summary>
public static class Wiechert
{
    private const int MaxPoints = 400;

    /// <summary>From travel times, which are smoothed as far as their scatter warrants.</summary>
    public static WiechertResult Invert(IEnumerable<Pick> picks, WiechertOptions? options = null, CancellationToken cancellation = default)
    {
        var used = picks.Where(pick => pick.RangeKm > 0).ToList();
        var areWeighted = used.TrueForAll(pick => pick.UncertaintyS > 0);
        var smooth = new CurveSmoother(Thin(used.Select(pick => (pick.RangeKm, pick.TimeS, areWeighted ? 1 / pick.UncertaintyS!.Value : 1))),
            areTimes: true, areWeighted);
        var result = Invert(smooth, options ?? new(), used.Min(pick => pick.RangeKm), cancellation);
        return result with { RmsS = Statistics.Rms(used.Select(pick => pick.TimeS - smooth.TimeAt(pick.RangeKm))) };
    }

    /// <summary>From apparent velocities. Those with errors are smoothed; those without are taken as they stand, joined by straight lines.</summary>
    public static WiechertResult Invert(IEnumerable<ApparentVelocity> velocities, WiechertOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var points = velocities.OrderBy(point => point.RangeKm).ToList();
        if (points.Exists(point => !(point.RangeKm >= 0 && point.VelocityKmS is > 0 and <= 100)))
        {
            throw new InputException("Ranges must not be negative, and apparent velocities must lie between 0 and 100 km/s.");
        }

        var areWeighted = points.TrueForAll(point => point.StandardErrorKmS > 0);
        var fall = points.Zip(points.Skip(1)).FirstOrDefault(pair => pair.Second.VelocityKmS < pair.First.VelocityKmS);
        if (areWeighted || points.Count is < 2 or > 5 * MaxPoints || (fall.First is not null && options.AllowsFalling))
        {
            var typical = Statistics.Median(points.Select(point => point.VelocityKmS));
            var slownesses = points.Select(point => (point.RangeKm, 1 / point.VelocityKmS, areWeighted ? typical * typical / point.StandardErrorKmS!.Value : 1));
            return Invert(new CurveSmoother(Thin(slownesses), areTimes: false, areWeighted), options, points[0].RangeKm, cancellation);
        }

        if (fall.First is not null)
        {
            throw Falling($"from {fall.First.VelocityKmS:0.###} km/s at {fall.First.RangeKm:G4} "
                + $"km to {fall.Second.VelocityKmS:0.###} km/s at {fall.Second.RangeKm:G4} km");
        }

        Curve curve = [.. points.Select(point => (point.RangeKm, point.VelocityKmS))];
        List<Warning> warnings = [];
        if (points[0].RangeKm > 0)
        {
            curve.Insert(0, (0, points[0].VelocityKmS));
            warnings.AddRange(options.SurfaceVelocitiesKmS.Count > 0 ? [] : [UnseenTop(points[0].RangeKm)]);
        }

        var trials = options.SurfaceVelocitiesKmS.Count > 1 ? Enumerable.Repeat(curve, 40 * options.SurfaceVelocitiesKmS.Count).ToList() : [];
        return Assemble(curve, trials, options, points[0].RangeKm, warnings, keepsTimes: false);
    }

    /// <summary>
    /// The velocity between neighbouring stations that recorded two shots from opposite sides, against the mean of the four
    /// ranges. The delays of all four sites cancel.
    /// </summary>
    public static IReadOnlyList<ApparentVelocity> FromShotPair(IEnumerable<Pick> picks, string shotA, string shotB)
    {
        var all = picks.ToList();
        var stations = all.Where(pick => pick.Shot == shotA).Join(all.Where(pick => pick.Shot == shotB), a => (a.Station, a.Phase), b => (b.Station, b.Phase), (a, b) =>
            (Range: a.RangeKm - b.RangeKm, Time: a.TimeS - b.TimeS, Mean: (a.RangeKm + b.RangeKm) / 2)).OrderBy(station => station.Range).ToList();
        if (stations.Count < 4)
        {
            throw new UndeterminedException("too-few-picks",
                $"A shot pair needs four or more stations with picks of one phase from both shots, and {shotA} and {shotB} share {stations.Count}.");
        }

        return [.. stations.Zip(stations.Skip(1), (a, b) => new ApparentVelocity((a.Mean + b.Mean) / 2, (b.Range - a.Range) / (b.Time - a.Time)))
            .Where(point => point.VelocityKmS is > 0 and < 20)];
    }

    private static WiechertResult Invert(CurveSmoother smooth, WiechertOptions options, double nearestKm, CancellationToken cancellation)
    {
        var warnings = new List<Warning>();
        if (smooth.Fall() is { } fall)
        {
            warnings.Add(options.AllowsFalling
                ? new("falling-velocity", $"The apparent velocity falls {fall}. The nearest rising curve was inverted instead.")
                : throw Falling(fall));
        }

        var curve = smooth.Best();
        if (!curve.TrueForAll(point => point.VelocityKmS is > 0 and <= 20))
        {
            throw new UndeterminedException("impossible-velocity",
                "The times flatten out to an apparent velocity above 20 km/s. Check the units, and leave out reflections and the farthest picks.");
        }

        warnings.AddRange(options.SurfaceVelocitiesKmS.Count == 0 && nearestKm > 0.1 * curve[^1].RangeKm ? [UnseenTop(nearestKm)] : []);
        warnings.AddRange(Kink(curve));
        var trials = new Curve[options.Trials];
        Threads.For(trials.Length, i => trials[i] = smooth.Trial(new(options.Seed, i)), cancellation);
        return Assemble(curve, [.. trials.Where(trial => trial.TrueForAll(point => double.IsFinite(point.VelocityKmS)))], options, nearestKm, warnings, smooth.AreTimes);
    }

    private static WiechertResult Assemble(Curve curve, List<Curve> trials, WiechertOptions options, double nearestKm, List<Warning> warnings, bool keepsTimes)
    {
        double[] surface = [.. options.SurfaceVelocitiesKmS.Order()];
        Curve Started(Curve from, int choice) => surface.Length == 0 ? from : SurfaceVelocity.Impose(from, surface[choice % surface.Length], nearestKm, keepsTimes);
        List<(double DepthKm, double VelocityKmS)> Profile(Curve from) =>
            [.. HerglotzIntegral.Invert(from).Select(node => options.IsSpherical ? Unflatten(node) : node).Distinct()];

        if (surface.Length > 0 && curve.Find(point => point.RangeKm >= nearestKm).VelocityKmS is var nearestKmS && surface[^1] > nearestKmS)
        {
            throw Falling($"from the assumed {surface[^1]:0.###} km/s at the surface to {nearestKmS:0.###} km/s at {nearestKm:G4} km");
        }

        var best = Started(curve, surface.Length / 2);
        var others = new (double[] Depths, double[] Velocities)[trials.Count];
        Threads.For(trials.Count, i =>
        {
            var profile = Profile(Started(trials[i], i));
            others[i] = ([.. profile.Select(node => node.DepthKm)], [.. profile.Select(node => node.VelocityKmS)]);
        });
        var nodes = Profile(best).Select(node =>
        {
            // Forcing a curve to rise pushes the best one and the trials the same way, so the limits are made symmetric.
            var departures = others.Select(other => Math.Abs(Interpolation.Linear(other.Depths, other.Velocities, node.DepthKm) - node.VelocityKmS));
            double? width = others.Length > 0 ? Statistics.Quantile(departures, 0.95) : null;
            return new WiechertNode(node.DepthKm, node.VelocityKmS, node.VelocityKmS - width, node.VelocityKmS + width);
        }).ToList();
        warnings.AddRange(nodes.Count > 1 ? [] : [new("uniform-velocity", "The apparent velocity does not change with range, so the rays say nothing about depth.")]);
        return new(nodes, [.. best.Select(point => new ApparentVelocity(point.RangeKm, point.VelocityKmS))], warnings);
    }

    private static (double, double) Unflatten((double DepthKm, double VelocityKmS) node)
    {
        var shrink = Math.Exp(-node.DepthKm / VelocityColumn.EarthRadiusKm);
        return (VelocityColumn.EarthRadiusKm * (1 - shrink), node.VelocityKmS * shrink);
    }

    // A sharp bend between straighter parts is a crossover, which hides a triplication.
    private static IEnumerable<Warning> Kink(Curve curve)
    {
        double[] ranges = [.. curve.Select(point => point.RangeKm)], velocities = [.. curve.Select(point => point.VelocityKmS)];
        double Rise(double fromKm, double toKm) => Interpolation.Linear(ranges, velocities, toKm) / Interpolation.Linear(ranges, velocities, fromKm) - 1;
        var at = ranges.Where(x => x > 0.15 * ranges[^1] && x < 0.85 * ranges[^1]).DefaultIfEmpty(0).MaxBy(x => Rise(0.8 * x, 1.2 * x));
        var rise = Rise(0.8 * at, 1.2 * at);
        if (rise > 0.08 && rise > 2 * (Rise(0.4 * at, 0.8 * at) + Rise(1.2 * at, 1.6 * at)))
        {
            yield return new("velocity-jump",
                $"The apparent velocity jumps by {100 * rise:0} % near {at:G4} km. If that is a sharp boundary, the integral smears it and puts the velocities below it "
                + $"too deep, by up to {at * (Math.Acosh(1 + rise) / Math.PI - Math.Sqrt(rise / (2 + rise)) / 2):G2} km, "
                    + "which the envelope does not show. Fit layers to such picks instead.");
        }
    }

    private static Warning UnseenTop(double nearestKm) =>
        new("surface-velocity-unknown",
            $"Nothing is measured nearer than {nearestKm:G3} km, so the top of the profile is a guess that shifts every depth. Try several surface velocities.");

    private static UndeterminedException Falling(string where) => new("falling-velocity",
        $"The apparent velocity falls {where}, and the Wiechert-Herglotz integral needs it to rise. A low-velocity zone, a lateral change or a later arrival "
        + "would do this. Keep to the ranges before the fall or, if it is only scatter, allow it to be smoothed away.");

    // Neighbours are averaged, so that the cost of the trials does not grow with the survey.
    private static List<(double RangeKm, double Value, double Weight)> Thin(IEnumerable<(double RangeKm, double Value, double Weight)> data)
    {
        var sorted = data.OrderBy(datum => datum.RangeKm).ToList();
        return [.. sorted.Chunk(Math.Max(1, (sorted.Count + MaxPoints - 1) / MaxPoints)).Select(group =>
        {
            var total = group.Sum(d => d.Weight * d.Weight);
            return (group.Sum(d => d.RangeKm * d.Weight * d.Weight) / total, group.Sum(d => d.Value * d.Weight * d.Weight) / total, Math.Sqrt(total));
        })];
    }
}

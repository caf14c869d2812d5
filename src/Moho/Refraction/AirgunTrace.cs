using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>One end's picks in order of range, with the local slope at each.</summary>
internal sealed class AirgunGather
{
    private readonly int window;
    private readonly double scatterS;

    public AirgunGather(double[] rangesKm, double[] timesS, double delayS, int window)
    {
        (RangesKm, TimesS, DelayS, this.window) = (rangesKm, timesS, delayS, window);
        var points = rangesKm.Zip(timesS).ToArray();
        var fits = rangesKm.Select((_, i) => LineFit.TryOf(new ArraySegment<(double, double)>(points, Math.Clamp(i - window / 2, 0, points.Length - window), window)))
            .Select(fit => (Slowness: fit?.SlownessSKm.Value ?? double.NaN, Sigma: fit?.SigmaS ?? 0)).ToList();
        SlownessesSKm = [.. fits.Select(fit => fit.Slowness)];
        scatterS = Statistics.Rms(fits.Select(fit => fit.Sigma));
    }

    public double[] RangesKm { get; }

    public double[] TimesS { get; }

    public double[] SlownessesSKm { get; }

    public double DelayS { get; }

    /// <summary>The same gather with fresh noise of the size that it shows.</summary>
    public AirgunGather Perturbed(double delayS, SeededRandom random) => new(RangesKm, [.. TimesS.Select(time => time + scatterS * random.Normal())], delayS, window);
}

/// <summary>The iteration of the airgun method for one set of values. Index 0 is end A and 1 is end B; NaN marks a pick with no ray.</summary>
internal sealed class AirgunTrace
{
    private const int Cells = 200, MostPasses = 60;

    private readonly AirgunGather[] ends;
    private readonly double coverKmS, lengthKm;
    private readonly bool isAsPublished;
    private readonly double[] dips = new double[Cells + 1];

    public AirgunTrace(AirgunGather a, AirgunGather b, double coverKmS, double lengthKm, bool isAsPublished)
    {
        (ends, this.coverKmS, this.lengthKm, this.isAsPublished) = ([a, b], coverKmS, lengthKm, isAsPublished);
        PlacesKm = [.. ends.Select(end => new double[end.RangesKm.Length])];
        DepthsKm = [.. ends.Select(end => new double[end.RangesKm.Length])];
        Array.Fill(VelocitiesKmS, 2 / ends.Sum(end => Statistics.Median(end.SlownessesSKm.Where(double.IsFinite))));
        for (; Iterations < MostPasses && !HasConverged; Iterations++)
        {
            Locate(0);
            Locate(1);
            if (Curve(0, a.SlownessesSKm) is not { } fromA || Curve(1, b.SlownessesSKm) is not { } fromB)
            {
                Array.Fill(VelocitiesKmS, double.NaN);
                return;
            }

            HasConverged = UpdateVelocities(fromA, fromB) < 1e-5;
        }

        double from = PlacesKm.Max(places => places.Where(double.IsFinite).Min()), to = PlacesKm.Min(places => places.Where(double.IsFinite).Max());
        OverlapNodes = [.. Enumerable.Range(0, Cells + 1).Where(node => NodeKm(node) >= from && NodeKm(node) <= to)];
    }

    public double[] VelocitiesKmS { get; } = new double[Cells + 1];

    public double[][] PlacesKm { get; }

    public double[][] DepthsKm { get; }

    public IReadOnlyList<int> OverlapNodes { get; } = [];

    public int Iterations { get; }

    public bool HasConverged { get; }

    /// <summary>How far from its shot, and how deep, a ray meets a refractor of one velocity. Summers's equations.</summary>
    public static (double OffsetKm, double DepthKm) Meet(double rangeKm, double timeLessDelayS, double apparentKmS, double coverKmS, double refractorKmS)
    {
        var offset = coverKmS * coverKmS * (refractorKmS * timeLessDelayS - rangeKm) / (apparentKmS * refractorKmS - coverKmS * coverKmS);
        return (offset, offset * Math.Sqrt(apparentKmS * apparentKmS - coverKmS * coverKmS) / coverKmS);
    }

    public double NodeKm(int node) => lengthKm * node / Cells;

    public double DisagreementKm()
    {
        Func<double, double> a = Curve(0, DepthsKm[0])!, b = Curve(1, DepthsKm[1])!;
        return Statistics.Rms(OverlapNodes.Select(node => a(NodeKm(node)) - b(NodeKm(node))));
    }

    /// <summary>Moves every ray of one end to where the present velocities put it.</summary>
    private void Locate(int end)
    {
        var gather = ends[end];
        var headTimes = HeadTimes(end);
        for (var i = 0; i < gather.RangesKm.Length; i++)
        {
            double range = gather.RangesKm[i], apparent = 1 / gather.SlownessesSKm[i], reach = range;
            var (offset, depth) = (double.NaN, double.NaN);
            for (var pass = 0; pass < 6 && apparent > coverKmS && reach > 0; pass++)
            {
                var cell = Math.Min((int)(reach / lengthKm * Cells), Cells - 1);
                var headTime = double.Lerp(headTimes[cell], headTimes[cell + 1], reach / lengthKm * Cells - cell);
                (offset, depth) = Meet(range, gather.TimesS[i] - gather.DelayS, apparent, coverKmS, reach / headTime);
                reach = range - offset;
            }

            var isRay = depth >= 0 && reach > 0;
            PlacesKm[end][i] = !isRay ? double.NaN : end == 0 ? reach : lengthKm - reach;
            DepthsKm[end][i] = isRay ? depth : double.NaN;
        }
    }

    /// <summary>The time along the refractor to each node, counted from one end.</summary>
    private double[] HeadTimes(int end)
    {
        int Node(int step) => end == 0 ? step : Cells - step;
        double Slowness(int step) => 1 / (VelocitiesKmS[Node(step)] * Math.Cos(dips[Node(step)]));

        // The delay is counted to the foot of the perpendicular from the end, which lies up the dip.
        var times = new double[Cells + 1];
        var depth = ends[end].DelayS * coverKmS / Math.Sqrt(1 - Math.Pow(coverKmS / VelocitiesKmS[Node(0)], 2));
        times[0] = depth * Math.Sin(end == 0 ? dips[0] : -dips[Cells]) * Slowness(0);
        for (var step = 1; step <= Cells; step++)
        {
            times[step] = times[step - 1] + (Slowness(step - 1) + Slowness(step)) / 2 * lengthKm / Cells;
        }

        return times;
    }

    /// <summary>Returns the largest relative change.</summary>
    private double UpdateVelocities(Func<double, double> slownessA, Func<double, double> slownessB)
    {
        var change = 0.0;
        for (var node = 0; node <= Cells; node++)
        {
            double fromA = slownessA(NodeKm(node)), fromB = slownessB(NodeKm(node));
            double down = Math.Asin(coverKmS * fromA), up = Math.Asin(coverKmS * fromB);
            var velocity = isAsPublished ? (1 / fromA + 1 / fromB) / 2 : coverKmS / Math.Sin((down + up) / 2);
            change = Math.Max(change, Math.Abs(velocity / VelocitiesKmS[node] - 1));

            // Half steps stop noisy points that swap places from making the passes swing.
            VelocitiesKmS[node] = (VelocitiesKmS[node] + velocity) / 2;
            dips[node] = isAsPublished ? 0 : (dips[node] + (down - up) / 2) / 2;
        }

        return change;
    }

    /// <summary>A value of each ray against its place on the refractor, held level beyond the last; null with no rays.</summary>
    private Func<double, double>? Curve(int end, double[] values)
    {
        int[] rays = [.. Enumerable.Range(0, values.Length).Where(i => double.IsFinite(PlacesKm[end][i]))];
        double[] places = [.. rays.Select(i => PlacesKm[end][i])], sorted = [.. rays.Select(i => values[i])];
        Array.Sort(places, sorted);
        return rays.Length == 0 ? null : x => Interpolation.Linear(places, sorted, x);
    }
}

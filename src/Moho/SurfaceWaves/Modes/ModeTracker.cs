namespace Moho.SurfaceWaves.Modes;

/// <summary>Works through rising periods, telling the search where the last two periods suggest that the roots will be.</summary>
internal sealed class ModeTracker(Waveguide guide, DispersionOptions options)
{
    private const double FrequencyStep = 1e-4;

    private readonly ModeSearch search = new(guide, options.Modes);
    private ModePoint[] last = [];
    private ModePoint[] beforeLast = [];
    private double[] hints = [];

    public ModePoint[] Next(double periodS)
    {
        var omega = 2 * Math.PI / periodS;
        var roots = search.Find(omega, Hints(periodS), options.IsExhaustive);
        var points = new ModePoint[roots.Count];
        for (var mode = 0; mode < points.Length; mode++)
        {
            var group = options.WithGroupVelocity || options.WithDerivatives ? guide.GroupVelocity(omega, roots[mode]) : double.NaN;
            points[mode] = new(mode, periodS, roots[mode], group);
        }

        (beforeLast, last) = (last, points);
        return options.WithDerivatives ? WithDerivatives(points, omega) : points;
    }

    private Span<double> Hints(double periodS)
    {
        if (hints.Length < 2 * last.Length)
        {
            hints = new double[2 * last.Length];
        }

        for (var mode = 0; mode < last.Length; mode++)
        {
            var from = last[mode];
            var change = mode < beforeLast.Length
                ? (from.PhaseKmS - beforeLast[mode].PhaseKmS) * (periodS - from.PeriodS) / (from.PeriodS - beforeLast[mode].PeriodS)
                : 0.02 * from.PhaseKmS;
            change = Math.Clamp(change, -0.2 * from.PhaseKmS, 0.5 * from.PhaseKmS);
            var margin = 0.6 * Math.Abs(change) + 1e-4 * from.PhaseKmS;
            hints[2 * mode] = from.PhaseKmS + change - margin;
            hints[2 * mode + 1] = from.PhaseKmS + change + margin;
        }

        return hints.AsSpan(0, 2 * last.Length);
    }

    // With r = U/c, ∂U = r(2 - r)∂c + r²ω ∂(∂c)/∂ω. The last factor comes from the same modes at neighbouring frequencies.
    private ModePoint[] WithDerivatives(ModePoint[] points, double omega)
    {
        double[][] neighbours = options.WithGroupVelocity ? [[.. search.Find(omega * (1 - FrequencyStep))], [.. search.Find(omega * (1 + FrequencyStep))]] : [];
        return Array.ConvertAll(points, point =>
        {
            var phase = guide.PhaseDerivatives(omega, point.PhaseKmS);
            if (!options.WithGroupVelocity)
            {
                return point with { PhaseDerivatives = phase };
            }

            bool hasLower = neighbours[0].Length == points.Length, hasHigher = neighbours[1].Length == points.Length;
            var lower = hasLower ? guide.PhaseDerivatives(omega * (1 - FrequencyStep), neighbours[0][point.Mode]) : phase;
            var higher = hasHigher ? guide.PhaseDerivatives(omega * (1 + FrequencyStep), neighbours[1][point.Mode]) : phase;
            double ratio = point.GroupKmS / point.PhaseKmS, span = FrequencyStep * (hasLower && hasHigher ? 2 : 1);
            double Group(int layer, Func<LayerDerivatives, double> by) =>
                ratio * (2 - ratio) * by(phase[layer]) + ratio * ratio * (by(higher[layer]) - by(lower[layer])) / span;
            return point with
            {
                PhaseDerivatives = phase,
                GroupDerivatives = [.. phase.Select((_, i) =>
                    new LayerDerivatives(Group(i, d => d.ByVs), Group(i, d => d.ByVp), Group(i, d => d.ByDensity), Group(i, d => d.ByThickness)))],
            };
        });
    }
}

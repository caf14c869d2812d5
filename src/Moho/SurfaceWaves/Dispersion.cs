using Moho.Models;
using Moho.SurfaceWaves.Modes;

namespace Moho.SurfaceWaves;

public enum SurfaceWave
{
    Rayleigh,
    Love,
}

public sealed record DispersionOptions
{
    public SurfaceWave Wave { get; init; }

    /// <summary>How many modes to find, starting from the fundamental.</summary>
    public int Modes { get; init; } = 1;

    /// <summary>False saves a little time, and leaves group velocities NaN.</summary>
    public bool WithGroupVelocity { get; init; } = true;

    public bool WithDerivatives { get; init; }

    /// <summary>Proves at every period, and not only where a scan suspects one, that no backward Rayleigh wave is hidden. Far slower.</summary>
    public bool IsExhaustive { get; init; }
}

/// <summary>The change of a velocity, in km/s, for a unit change in each property of a layer. A gradient shifts as a whole.</summary>
public readonly record struct LayerDerivatives(double ByVs, double ByVp, double ByDensity, double ByThickness);

/// <summary>One mode at one period. Mode 0 is the slowest root, and the rest follow in order of phase velocity.</summary>
public sealed record ModePoint(int Mode, double PeriodS, double PhaseKmS, double GroupKmS)
{
    /// <summary>For each layer of the model, if asked for.</summary>
    public IReadOnlyList<LayerDerivatives>? PhaseDerivatives { get; init; }

    public IReadOnlyList<LayerDerivatives>? GroupDerivatives { get; init; }
}

/// <param name="Points">By mode and then by period. A mode has no point beyond its cut-off.</param>
public sealed record DispersionResult(SurfaceWave Wave, IReadOnlyList<ModePoint> Points, IReadOnlyList<Warning> Warnings);

/// <summary>Phase and group velocities of surface waves in flat, isotropic, elastic layers.</summary>
public static class Dispersion
{
    internal const int MaxModes = 10_000;
    private const double MaxPoints = 5e6;
    private const double MaxLayerCrossings = 2e9;

    // Each period starts from the roots of the last, so runs of them share a thread. The length is fixed to keep results so too.
    private const int RunLength = 64;

    public static DispersionResult Compute(
        LayeredModel1D model, IEnumerable<double> periodsS, DispersionOptions? options = null,
            IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var periods = SortedOnce(periodsS);
        var guide = new Waveguide(model, options.Wave);
        Check(guide, periods, options);
        var found = new ModePoint[periods.Length][];
        var done = 0;
        Threads.For((periods.Length + RunLength - 1) / RunLength, run =>
        {
            var tracker = new ModeTracker(guide, options);
            for (var i = run * RunLength; i < Math.Min(periods.Length, (run + 1) * RunLength); i++)
            {
                cancellation.ThrowIfCancellationRequested();
                found[i] = tracker.Next(periods[i]);
                progress?.Report(new("Finding modes", (double)Interlocked.Increment(ref done) / periods.Length));
            }
        }, cancellation);

        var points = ByMode(found);
        return new(options.Wave, points, Warnings(guide, found, points));
    }

    private static double[] SortedOnce(IEnumerable<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        var count = 0;
        foreach (var value in sorted)
        {
            if (count == 0 || value != sorted[count - 1])
            {
                sorted[count++] = value;
            }
        }

        return sorted[..count];
    }

    private static List<ModePoint> ByMode(ModePoint[][] found)
    {
        var points = new List<ModePoint>(found.Length);
        for (int mode = 0, before = -1; points.Count > before; mode++)
        {
            before = points.Count;
            foreach (var modes in found)
            {
                if (mode < modes.Length)
                {
                    points.Add(modes[mode]);
                }
            }
        }

        return points;
    }

    private static void Check(Waveguide guide, double[] periods, DispersionOptions options)
    {
        if (periods.Length == 0 || !(periods[0] >= 1e-7 && periods[^1] <= 1e6))
        {
            throw new InputException("Give at least one period, each between 1e-7 and 1e6 s.");
        }

        if (options.Modes is < 1 or > MaxModes)
        {
            throw new InputException($"Ask for between 1 and {MaxModes:N0} modes.");
        }

        // There are at most about four modes for each wavelength in the depth of the model.
        var depthS = guide.Model.TopDepthsKm[^1] / guide.SlowestKmS;
        double points = 0, crossings = 0;
        foreach (var period in periods)
        {
            var modes = Math.Min(options.Modes, 2 + 4 * depthS / period);
            points += modes * (options.WithDerivatives ? guide.Model.Layers.Count : 1);
            var passes = (options.WithDerivatives ? 30 + 10 * guide.Model.Layers.Count : 10) * (options.IsExhaustive ? 100 : 1);
            crossings += modes * (guide.SliceCount + modes / 4) * passes;
        }

        if (points > MaxPoints || crossings > MaxLayerCrossings)
        {
            throw new InputException(
                $"This needs more than {MaxPoints:N0} results or {MaxLayerCrossings:N0} layer crossings, which are the limits. Use fewer periods, modes or layers.");
        }
    }

    private static List<Warning> Warnings(Waveguide guide, ModePoint[][] found, List<ModePoint> points)
    {
        var warnings = new List<Warning>();
        var layers = guide.Model.Layers;
        if (layers.Any(layer => layer.VsKmS is null && !layer.IsFluid))
        {
            warnings.Add(new("assumed-vs", "Some layers have no shear velocity, so Vp/√3 is used. Surface waves depend on it above all: add vs_km_s."));
        }

        if (found.Count(modes => modes.Length == 0) is > 0 and var empty)
        {
            warnings.Add(new("no-mode",
                $"No {guide.Wave} wave is trapped at {Prose.Count(empty, "period")}: it would be faster than the half-space's shear wave, and leak into it."));
        }

        if (points.Find(point => point.GroupKmS < 0) is { } backward)
        {
            warnings.Add(new("backward-wave", $"At {backward.PeriodS:G4} s root {backward.Mode} has a negative group velocity: a curve folds back on itself there. "
                + $"Every root is numbered, slowest first."));
        }

        if (guide.Wave == SurfaceWave.Love && layers.SkipWhile(layer => layer.IsFluid).Any(layer => layer.IsFluid))
        {
            warnings.Add(new("buried-fluid", "Love waves cannot cross a fluid. These are the waves of the solid beneath the deepest one."));
        }

        return warnings;
    }
}

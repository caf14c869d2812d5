using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>
/// Follows a phase from one pick with a matched filter whose template is the mean of the last five good windows (Summers 1982).
/// Such a template drifts onto a later cycle or into noise unnoticed, so every track is run twice and checked against its start.
/// </summary>
internal sealed class PhaseTracker
{
    private const double From = -0.5, To = 1.75, GoodCorrelation = 0.7, NoisePeriods = 4;
    private const int Points = OnsetTimer.Points, MostMisses = 5;

    private readonly IReadOnlyList<Onset> line;
    private readonly double periodS;
    private readonly double[] seed;

    /// <param name="line">The starting pick, then the traces in the order they are met.</param>
    public PhaseTracker(IReadOnlyList<Onset> line)
    {
        (this.line, periodS) = (line, line[0].Trace.PeriodS);
        seed = Unit(Window(line[0].Trace, line[0].TimeS, 0));
    }

    /// <summary>The picks after the first, and how many were dropped because they may be a cycle out.</summary>
    public (List<TracePick> Picks, int Doubtful) Follow(double startSlope)
    {
        var (narrow, wide) = (March(startSlope, 0.4), March(startSlope, 0.9));
        var picks = new List<TracePick>();
        var doubts = 0;
        foreach (var (index, (onset, correlation)) in narrow.OrderBy(pair => pair.Key))
        {
            var isConfirmed = wide.TryGetValue(index, out var other) && Math.Abs(other.Onset.TimeS - onset.TimeS) < periodS / 3;
            doubts = isConfirmed ? 0 : doubts + 1;
            if (doubts > MostMisses)
            {
                break;
            }

            if (isConfirmed && KeepsItsCycle(onset))
            {
                var uncertaintyS = OnsetTimer.Uncertainty(onset.Trace.Source, periodS, onset.SignalToNoise, Math.Max(line[0].SignalToNoise, 5));
                picks.Add(new(onset.Trace.Source, onset.TimeS, uncertaintyS) { SignalToNoise = onset.SignalToNoise, Correlation = correlation });
            }
        }

        return (picks, narrow.Count - picks.Count);
    }

    /// <summary>The slope through the start along which its nearest neighbours look most like it, in shape and in strength.</summary>
    public static double StartSlope(Onset start, IReadOnlyList<Onset> neighbours, double low, double high)
    {
        var tracker = new PhaseTracker([start]);
        var reach = neighbours.Select(other => Math.Abs(other.X - start.X)).DefaultIfEmpty(0).Max();
        double Likeness(double slope) => neighbours.Sum(other =>
        {
            var timeS = start.LevelS + slope * (other.X - start.X) + other.DelayS;
            var strength = Math.Sqrt(other.Trace.PowerRatio(timeS, NoisePeriods)) / start.SignalToNoise;
            return Matching.Correlations(tracker.Window(other.Trace, timeS, 0.25), tracker.seed).Max() * Math.Min(strength, 1) / Math.Sqrt(Math.Max(strength / 3, 1));
        });
        return reach == 0 ? 0 : Interpolation.Spaced(low, high, (int)Math.Clamp(4 * (high - low) * reach / tracker.periodS, 3, 1500)).MaxBy(Likeness);
    }

    private static double[] Unit(double[] values) => Math.Sqrt(Vectors.Dot(values, values)) is > 0 and var size ? Array.ConvertAll(values, value => value / size) : values;

    private double[] Window(PickTrace trace, double timeS, double margin) => OnsetTimer.Window(trace.Narrow, timeS, periodS, From - margin, To + margin);

    private Dictionary<int, (Onset Onset, double Correlation)> March(double startSlope, double searchPeriods)
    {
        var found = new Dictionary<int, (Onset, double)>();
        var recent = new List<Onset> { line[0] };
        var members = new Queue<double[]>([seed, seed]);
        var margin = Math.Round(searchPeriods * Points);
        for (int i = 1, misses = 0; i < line.Count && misses < MostMisses; i++)
        {
            var slope = recent.Count < 3 ? startSlope : Onset.Line(recent, 0).Slope;
            var expectedS = recent.TakeLast(2).Average(last => last.LevelS + slope * (line[i].X - last.X)) + line[i].DelayS;
            var template = new double[seed.Length];
            members.ToList().ForEach(member => Vectors.AddScaled(template, 1, member));
            var match = Matching.Correlations(Window(line[i].Trace, expectedS, margin / Points), template);
            var best = Enumerable.Range(1, match.Length - 2).MaxBy(lag => match[lag]);
            var timeS = expectedS + (best - margin + Signal.PeakShift(match[best - 1], match[best], match[best + 1])) * periodS / Points;
            var signalToNoise = Math.Sqrt(line[i].Trace.PowerRatio(timeS, NoisePeriods));

            // Narrow-band noise correlates well, so the energy must rise too.
            if (match[best] < GoodCorrelation || signalToNoise < 1.6)
            {
                misses++;
                continue;
            }

            misses = Math.Max(misses - 2, 0);
            recent = [.. recent.TakeLast(5), line[i] with { TimeS = timeS, SignalToNoise = signalToNoise }];
            found[i] = (recent[^1], match[best]);
            members = new([.. members.TakeLast(4), Unit(Window(line[i].Trace, timeS, 0))]);
        }

        return found;
    }

    /// <summary>False when the starting waveform, which never drifts, fits clearly better a cycle earlier or later.</summary>
    private bool KeepsItsCycle(Onset onset)
    {
        var match = Matching.Correlations(Window(onset.Trace, onset.TimeS, 1.25), seed);
        var here = match.AsSpan(match.Length / 2 - Points / 2, Points + 1).ToArray().Max();
        return here > match.Max() - 0.1;
    }
}

using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography.Setup;

/// <summary>A pick reduced to what a flat model needs: the water that it crosses, and its reflector or -1.</summary>
internal readonly record struct FlatPick(double RangeKm, double TimeS, double WaterKm, int Reflector);

/// <summary>
/// Velocity against depth, fitted to the picks as a place to start: a value at the surface, a gradient in each of a few intervals that
/// thicken downward, and a step at each reflector. All are kept as logarithms, so velocity always rises, rays dive and every depth is felt.
/// </summary>
internal sealed class DepthProfile
{
    private const int Slices = 48;
    private const int MostPicks = 160;
    private const double FastestKmS = 8.6;

    // The ends of the intervals, as fractions of the greatest range.
    private static readonly double[] Knots = [0, 0.008, 0.017, 0.028, 0.042, 0.06, 0.083, 0.113, 0.15, 0.2, 0.33];
    private static readonly int ShapeParameters = Knots.Length;
    private readonly double[] values;
    private readonly double reachKm;

    private DepthProfile(double[] logs, double reachKm) => (values, this.reachKm) = (Array.ConvertAll(logs, Math.Exp), reachKm);

    public int Reflectors => (values.Length - ShapeParameters) / 2;

    public static DepthProfile Fit(IReadOnlyList<FlatPick> all, int reflectors)
    {
        var picks = Thin(all);
        var direct = picks.Where(pick => pick.Reflector < 0).DefaultIfEmpty(picks[^1]).ToList();
        double Speed(FlatPick pick) => Math.Clamp(pick.RangeKm / Math.Max(pick.TimeS - pick.WaterKm / RockProperties.WaterVelocityKmS, 0.05 * pick.TimeS), 0.05, 7);
        var slow = Statistics.Median(direct.Take(1 + direct.Count / 10).Select(Speed));
        var fast = Math.Max(slow, Statistics.Median(direct.TakeLast(1 + direct.Count / 10).Select(Speed)));
        var reach = picks.Max(pick => pick.RangeKm);
        var gradients = Knots.Skip(1).Select((end, i) => (fast + (fast - 0.8 * slow) / 0.03 * Math.Exp(-(Knots[i] + end) / 0.06)) / reach);
        double[] shape = [0.85 * slow, .. gradients];
        var gentle = 0.6 * fast / reach;
        var refracted = Refine(picks.FindAll(pick => pick.Reflector < 0), shape, gentle, reach);

        // First arrivals fix the velocities that place each reflector, and then all are fitted together.
        double Depth(int reflector) => FitReflector(picks.FindAll(pick => pick.Reflector == reflector), refracted.VelocityAt, 0.6 * fast * picks.Max(pick => pick.TimeS));
        return reflectors == 0 ? refracted : Refine(picks, [.. refracted.values, .. Enumerable.Range(0, reflectors).SelectMany(index => new[] { Depth(index), 0.1 })], gentle, reach);
    }

    /// <summary>The depth of a flat reflector that best fits its picks, under velocities that are already known.</summary>
    public static double FitReflector(IReadOnlyList<FlatPick> all, Func<double, double> velocityAt, double deepestKm)
    {
        var picks = Thin(all);
        double Misfit(double depth)
        {
            var stack = new Stack(velocityAt, depth);
            return picks.Sum(pick => Math.Abs(pick.TimeS - stack.Time(pick)));
        }

        // Too shallow a reflector is late as well as too deep a one, so there may be two valleys.
        const double Ratio = 1.12;
        var best = Enumerable.Range(1, 45).Select(i => deepestKm / Math.Pow(Ratio, i)).MinBy(Misfit);
        return Roots.Minimum(Misfit, best / Ratio, best * Ratio, 2e-3 * best);
    }

    public double ReflectorDepthKm(int reflector) => values[ShapeParameters + 2 * reflector];

    /// <summary>The step in the logarithm of velocity.</summary>
    public double Step(int reflector) => values[ShapeParameters + 2 * reflector + 1];

    /// <summary>Velocity without the steps. It levels off below what rock can reach once they are added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SmoothVelocityAt(double depthKm)
    {
        var velocity = values[0];
        for (var i = 1; i < Knots.Length && depthKm > Knots[i - 1] * reachKm; i++)
        {
            velocity += values[i] * (Math.Min(depthKm, i + 1 < Knots.Length ? Knots[i] * reachKm : depthKm) - Knots[i - 1] * reachKm);
        }

        var steps = 0.0;
        for (var reflector = 0; reflector < Reflectors; reflector++)
        {
            steps += Step(reflector);
        }

        var ceiling = FastestKmS / Math.Exp(steps);
        return velocity / Math.Pow(1 + Math.Pow(velocity / ceiling, 24), 1.0 / 24);
    }

    /// <summary>The depth at which the first arrival at a range turns.</summary>
    public double TurningDepthKm(double rangeKm) => new Stack(VelocityAt, rangeKm / 3, ReflectorDepths()).TurningDepth(rangeKm);

    /// <summary>An even sample of each phase, in order of range.</summary>
    private static List<FlatPick> Thin(IReadOnlyList<FlatPick> picks) =>
        [.. picks.Where(pick => pick.RangeKm > 0 || pick.Reflector >= 0).DefaultIfEmpty(picks[0]).GroupBy(pick => pick.Reflector).SelectMany(phase =>
        {
            var sorted = phase.OrderBy(pick => pick.RangeKm).ToList();
            var count = Math.Min(sorted.Count, phase.Key < 0 ? MostPicks : MostPicks / 4);
            return Enumerable.Range(0, count).Select(i => sorted[(int)((i + 0.5) * sorted.Count / count)]);
        })];

    /// <summary>Fits twice. The second fit knows how far lateral changes scatter the picks, and so does not chase them with depth.</summary>
    /// <param name="gentleGradient">What a gradient tends to where no ray feels it.</param>
    private static DepthProfile Refine(List<FlatPick> picks, double[] guess, double gentleGradient, double reachKm)
    {
        var logs = Array.ConvertAll(guess, Math.Log);
        var reference = logs.Select((value, j) => j > 0 && j < ShapeParameters ? Math.Log(gentleGradient) : value).ToArray();
        if (picks.Count == 0)
        {
            return new(reference, reachKm);
        }

        var typical = picks.Average(pick => Math.Abs(pick.TimeS)) + 1e-9;
        var problem = new FitProblem(picks, reachKm, logs.Length) { UncertaintiesS = [.. picks.Select(pick => 0.02 * (typical + Math.Abs(pick.TimeS)))] };
        var options = new GaussNewtonOptions { TargetChi2 = 0, MaxIterations = 8, Tolerance = 0.02 };
        var rough = GaussNewton.Solve(problem, logs, options, new DampedStep(problem, reference));
        var scatter = Math.Max(0.02, 1.5 * Math.Sqrt(rough.Iterations[^1].Chi2));
        problem = problem with { UncertaintiesS = Array.ConvertAll(problem.UncertaintiesS, error => scatter * error) };
        return new(GaussNewton.Solve(problem, rough.Parameters, options, new DampedStep(problem, reference)).Parameters, reachKm);
    }

    private double[] ReflectorDepths() => [.. Enumerable.Range(0, Reflectors).Select(ReflectorDepthKm)];

    private double VelocityAt(double depthKm)
    {
        var velocity = SmoothVelocityAt(depthKm);
        for (var reflector = 0; reflector < Reflectors; reflector++)
        {
            velocity *= depthKm > ReflectorDepthKm(reflector) ? Math.Exp(Step(reflector)) : 1;
        }

        return velocity;
    }

    /// <summary>Thin uniform slices, with the delay time of a fan of rays. It is crude, but is called hundreds of times.</summary>
    private sealed class Stack
    {
        private readonly double[] tops;
        private readonly double[] slownesses;
        private readonly double[] fan;
        private readonly double[] delays;
        private readonly double[] waterDelays;

        /// <param name="breaks">Depths that slices must not straddle, for first arrivals; null for reflections from the base.</param>
        public Stack(Func<double, double> velocityAt, double depthKm, double[]? breaks = null)
        {
            tops = new double[Slices + 1];
            for (var i = 0; i <= Slices; i++)
            {
                tops[i] = depthKm * i * i / (Slices * Slices);
            }

            tops = [.. tops, .. breaks ?? []];
            Array.Sort(tops);
            (slownesses, fan, delays, waterDelays) = (new double[tops.Length - 1], new double[tops.Length - 1], new double[tops.Length - 1], new double[tops.Length - 1]);
            for (var i = 0; i < slownesses.Length; i++)
            {
                slownesses[i] = 1 / velocityAt((tops[i] + tops[i + 1]) / 2);
            }

            Shoot(isReflected: breaks is null);
        }

        /// <summary>Each ray gives a tangent to the travel-time curve: first arrivals lie under all of theirs, and reflections over.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Time(FlatPick pick)
        {
            var sign = pick.Reflector < 0 ? 1 : -1;
            var best = sign > 0 && pick.WaterKm > 0 ? double.Hypot(pick.RangeKm, pick.WaterKm) / RockProperties.WaterVelocityKmS : double.PositiveInfinity;
            for (var ray = 0; ray < fan.Length; ray++)
            {
                best = double.MinNative(best, sign * (delays[ray] + fan[ray] * pick.RangeKm + pick.WaterKm * waterDelays[ray]));
            }

            return sign * best;
        }

        public double TurningDepth(double rangeKm) => tops[1 + Enumerable.Range(0, fan.Length).MinBy(ray => delays[ray] + fan[ray] * rangeKm)];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Shoot(bool isReflected)
        {
            var least = slownesses.Min();
            for (var ray = 0; ray < fan.Length; ray++)
            {
                var p = fan[ray] = isReflected ? least * Math.Sin(Math.PI / 2 * ray / (fan.Length - 1)) : slownesses[ray];
                for (var slice = 0; slice < (isReflected ? fan.Length : ray); slice++)
                {
                    delays[ray] += 2 * (tops[slice + 1] - tops[slice]) * Math.Sqrt(Math.Max(0, slownesses[slice] * slownesses[slice] - p * p));
                }

                waterDelays[ray] = Math.Sqrt(Math.Max(0, 1 / (RockProperties.WaterVelocityKmS * RockProperties.WaterVelocityKmS) - p * p));
            }
        }
    }

    private sealed record FitProblem(List<FlatPick> Picks, double ReachKm, int Size) : IForwardProblem
    {
        public double[] ObservedS { get; } = [.. Picks.Select(pick => pick.TimeS)];

        public required double[] UncertaintiesS { get; init; }

        /// <summary>Neighbouring gradients are alike, and what no ray feels is gentle.</summary>
        public SparseMatrix Regularisation => new(Size,
        [
            .. Enumerable.Range(0, Size).Select(j => SparseRow.Of((j, j < ShapeParameters ? 0.2 + 0.08 * j : 1))),
            .. Enumerable.Range(2, ShapeParameters - 2).Select(j => SparseRow.Of((j, 1), (j - 1, -1))),
        ]);

        public Prediction Predict(double[] parameters, CancellationToken cancellation)
        {
            const double Nudge = 1e-3;
            var times = Times(parameters);
            var columns = new int[parameters.Length];
            var rows = Array.ConvertAll(times, _ => new SparseRow(columns, new double[columns.Length]));
            for (var j = 0; j < columns.Length; j++)
            {
                columns[j] = j;
                var nudged = (double[])parameters.Clone();
                nudged[j] += Nudge;
                var later = Times(nudged);
                for (var i = 0; i < rows.Length; i++)
                {
                    rows[i].Values[j] = (later[i] - times[i]) / Nudge;
                }
            }

            return new(times, new SparseMatrix(columns.Length, rows));
        }

        public void Constrain(double[] trial, double[] current)
        {
            for (var j = 0; j < trial.Length; j++)
            {
                trial[j] = Math.Clamp(trial[j], current[j] - 1, current[j] + 1);
            }
        }

        private double[] Times(double[] parameters)
        {
            var profile = new DepthProfile(parameters, ReachKm);
            var depths = profile.ReflectorDepths();
            Stack[] stacks = [new(profile.VelocityAt, ReachKm / 3, depths), .. depths.Select(depth => new Stack(profile.VelocityAt, depth))];
            var times = new double[Picks.Count];
            for (var i = 0; i < times.Length; i++)
            {
                times[i] = stacks[Picks[i].Reflector + 1].Time(Picks[i]);
            }

            return times;
        }
    }
}

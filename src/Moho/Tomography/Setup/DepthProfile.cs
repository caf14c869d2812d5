using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography.Setup;

/// <summary>A pick reduced to what a flat model needs: the water that it crosses, and its reflector or -1.</summary>
internal readonly record struct FlatPick(double RangeKm, double TimeS, double WaterKm, int Reflector);

/// <summary>
/// A smooth rise of velocity with depth, fitted to the picks as a place to start: a steep part near the surface, a steady gradient,
/// and a step at each reflector. It always rises, so that rays dive and every depth is felt.
/// </summary>
internal sealed class DepthProfile
{
    private const int Slices = 48;
    private const int MostPicks = 160;
    private const double FastestKmS = 8.6;
    private const int ShapeParameters = 4;
    private readonly double[] logs;

    private DepthProfile(double[] logs) => this.logs = logs;

    public int Reflectors => (logs.Length - ShapeParameters) / 2;

    public static DepthProfile Fit(IReadOnlyList<FlatPick> all, int reflectors)
    {
        var picks = Thin(all);
        var direct = picks.Where(pick => pick.Reflector < 0).DefaultIfEmpty(picks[^1]).ToList();
        double Speed(FlatPick pick) => Math.Clamp(pick.RangeKm / Math.Max(pick.TimeS - pick.WaterKm / RockProperties.WaterVelocityKmS, 0.05 * pick.TimeS), 0.05, 7);
        var slow = Statistics.Median(direct.Take(1 + direct.Count / 10).Select(Speed));
        var fast = Math.Max(slow, Statistics.Median(direct.TakeLast(1 + direct.Count / 10).Select(Speed)));
        var reach = picks.Max(pick => pick.RangeKm);
        var steps = Enumerable.Range(0, reflectors).SelectMany(index => new[] { RoughDepth(picks, index, (slow + fast) / 2, reach), 0.08 }).ToList();
        var fits = new[] { 0.01, 0.06 }.Select(knee =>
        {
            double[] guess = [0.85 * slow, fast - 0.8 * slow, knee * reach, fast / reach, .. steps];
            var problem = new FitProblem(picks, Array.ConvertAll(guess, Math.Log), reach);
            return GaussNewton.Solve(problem, problem.Guess, new() { TargetChi2 = 0, MaxIterations = 15, Tolerance = 0.01 });
        });
        return new(fits.MinBy(fit => picks.Select((pick, i) => Math.Abs(pick.TimeS - fit.Prediction.TimesS[i])).Sum())!.Parameters);
    }

    /// <summary>The depth of a flat reflector that best fits its picks, under velocities that are already known.</summary>
    public static double FitReflector(IReadOnlyList<FlatPick> all, Func<double, double> velocityAt, double deepestKm)
    {
        var picks = Thin(all);
        return Roots.Minimum(depth =>
        {
            var stack = new Stack(velocityAt, depth);
            return picks.Sum(pick => Math.Abs(pick.TimeS - stack.Time(pick)));
        }, 0.01 * deepestKm, 0.98 * deepestKm, 1e-3 * deepestKm);
    }

    public double ReflectorDepthKm(int reflector) => Math.Exp(logs[ShapeParameters + 2 * reflector]);

    /// <summary>The step in the logarithm of velocity.</summary>
    public double Step(int reflector) => Math.Exp(logs[ShapeParameters + 2 * reflector + 1]);

    /// <summary>Velocity without the steps. It levels off below what rock can reach once they are added.</summary>
    public double SmoothVelocityAt(double depthKm)
    {
        var velocity = Math.Exp(logs[0]) + Math.Exp(logs[1]) * (1 - Math.Exp(-depthKm / Math.Exp(logs[2]))) + Math.Exp(logs[3]) * depthKm;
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

    private static double RoughDepth(List<FlatPick> picks, int reflector, double velocity, double reach) =>
        Statistics.Median(picks.Where(pick => pick.Reflector == reflector).Select(pick =>
        {
            var path = velocity * (pick.TimeS - pick.WaterKm / RockProperties.WaterVelocityKmS);
            return Math.Sqrt(Math.Max(path * path - pick.RangeKm * pick.RangeKm, 0.003 * reach * reach)) / 2;
        }));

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

    private sealed class FitProblem(List<FlatPick> picks, double[] guess, double reachKm) : IForwardProblem
    {
        public double[] Guess => guess;

        public double[] ObservedS { get; } = [.. picks.Select(pick => pick.TimeS)];

        public double[] UncertaintiesS { get; } = Spread(picks);

        public SparseMatrix Regularisation => new(guess.Length, guess.Select((_, i) => SparseRow.Of((i, 1))));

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

            // Too weak a gradient would keep rays at the surface, and too thin a steep part would fall between the rows of the grid.
            trial[2] = Math.Max(trial[2], Math.Log(0.004 * reachKm));
            trial[3] = Math.Max(trial[3], guess[3] - 2);
        }

        private static double[] Spread(List<FlatPick> picks)
        {
            var typical = picks.Average(pick => Math.Abs(pick.TimeS)) + 1e-9;
            return [.. picks.Select(pick => 0.005 * (typical + Math.Abs(pick.TimeS)))];
        }

        private double[] Times(double[] parameters)
        {
            var profile = new DepthProfile(parameters);
            var depths = profile.ReflectorDepths();
            Stack[] stacks = [new(profile.VelocityAt, reachKm / 3, depths), .. depths.Select(depth => new Stack(profile.VelocityAt, depth))];
            var times = new double[picks.Count];
            for (var i = 0; i < times.Length; i++)
            {
                times[i] = stacks[picks[i].Reflector + 1].Time(picks[i]);
            }

            return times;
        }
    }
}

using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography;

internal static class EnsembleStatistics
{
    private const double MohoKmS = 7.6;
    private const int FewestMembers = 3;
    private const int SteadyMembers = 30;

    // A member that fits this much worse than it should is stuck, and says nothing of what the picks allow.
    private const double WorstMisfit = 1.6;

    // As a multiple of the contour's depth below the ground in the best model.
    private const double FarthestContour = 2;

    public static EnsembleSummary Of(Ensemble ensemble, IEnumerable<EnsembleMember> members, IReadOnlyList<double>? contoursKmS)
    {
        var (grid, nodes) = (ensemble.Best, ensemble.Best.Velocities.Length);
        var contours = contoursKmS ?? (ensemble is GridEnsemble && grid.Reflectors.Count == 0 && grid.Velocities.Where((_, node) => ensemble.Coverage.Covers(node)).Any(velocity => velocity > MohoKmS) ? [MohoKmS] : []);
        var stored = nodes + grid.Reflectors.Count * grid.Columns;
        var tally = new Tally(stored + contours.Count * grid.Columns);
        var bestDepths = contours.Select(grid.ContourDepthsKm).ToList();
        var rejected = 0;
        foreach (var member in members)
        {
            if (member.Values.Length != stored)
            {
                throw new InputException($"Member {member.Index + 1} is on another grid, so it belongs to another ensemble. Run it again.");
            }

            if (!(member.RelativeMisfit <= WorstMisfit))
            {
                rejected++;
                continue;
            }

            var values = Array.ConvertAll(member.Values, value => (double)value);
            tally.Add([.. values, .. contours.SelectMany((velocity, i) => Contour(grid.WithVelocities(values[..nodes]), velocity, bestDepths[i], ensemble.Coverage))]);
        }

        if (tally.Members < FewestMembers)
        {
            throw new UndeterminedException("too-few-members",
                $"Only {tally.Members} of {tally.Members + rejected} members fit the picks, and a spread needs {FewestMembers}. Run more, or first get a single inversion to fit.");
        }

        var (mean, spread) = tally.Result();
        var bands = grid.Reflectors.Select(reflector => reflector.Phase).Concat(contours.Select(velocity => $"{velocity} km/s contour")).Select((name, index) =>
        {
            var own = (nodes + index * grid.Columns)..(nodes + (index + 1) * grid.Columns);
            double RaysAt(double depth, int column) => double.IsNaN(depth) ? 0 : grid.Interpolate(ensemble.Coverage.Nodes, grid.X[column], depth);
            return new BoundaryBand(name, mean[own], spread[own], index < grid.Reflectors.Count ? ensemble.Coverage.Reflectors[index] : [.. mean[own].Select(RaysAt)]);
        }).ToList();
        GridReflector[] reflectors = [.. grid.Reflectors.Zip(bands, (reflector, band) => reflector with { Depth = new(grid.X.Zip(band.DepthKm, (x, depth) => new Node(x, depth))) })];
        var factor = Statistics.StudentFactor(tally.Members - 1) * Math.Sqrt(1 + 1.0 / tally.Members);
        return new(
            grid.WithVelocities(mean[..nodes]) with { Reflectors = reflectors }, spread[..nodes], bands, factor, ensemble.Coverage, ensemble.Survey, tally.Members, rejected,
            [.. ensemble.Warnings, .. Doubts(ensemble, tally.Members, rejected, bands)]);
    }

    /// <summary>
    /// A member's contour. One that just misses the velocity where the rays are may reach it far below them, which is chance
    /// and would drag the mean to a depth that no member has. It counts as never reaching it.
    /// </summary>
    public static IEnumerable<double> Contour(GridModel member, double velocityKmS, double[] bestKm, RayCoverage coverage) => member.ContourDepthsKm(velocityKmS).Select((depth, column) =>
    {
        bool IsSeen(double at) => member.Interpolate(coverage.Nodes, member.X[column], at) >= RayCoverage.Enough;
        var ground = member.Surface[column];
        return depth - ground > FarthestContour * (bestKm[column] - ground) && IsSeen(bestKm[column]) && !IsSeen(depth) ? double.NaN : depth;
    });

    private static IEnumerable<Warning> Doubts(Ensemble ensemble, int used, int rejected, List<BoundaryBand> bands)
    {
        if (used < SteadyMembers)
        {
            yield return new("few-members", $"With {used} members the spread is itself uncertain by {100 / Math.Sqrt(2.0 * (used - 1)):0} %, and the bands are widened to match. Use {SteadyMembers} or more.");
        }

        if (rejected > 0.1 * used)
        {
            yield return new("members-rejected", $"{Prose.Count(rejected, "member")} failed to fit and were left out. The problem is far from linear, so the spread may be too small.");
        }

        if (ensemble.NoiseFactor > 1.2)
        {
            yield return new("errors-widened", $"The picks fit {ensemble.NoiseFactor:0.0} times worse than their uncertainties imply, so members were given that much more noise.");
        }

        foreach (var band in bands.Where(band => !Enumerable.Range(0, band.DepthKm.Count).Any(band.Covers)))
        {
            yield return new("boundary-unseen", $"No part of '{band.Name}' is both present in the members and reached by rays, so its depth is undetermined.");
        }
    }

    /// <summary>Running means and variances by Welford's method, skipping NaN.</summary>
    private sealed class Tally(int size)
    {
        private readonly double[] means = new double[size];
        private readonly double[] squares = new double[size];
        private readonly int[] counts = new int[size];

        public int Members { get; private set; }

        public void Add(double[] values)
        {
            Members++;
            for (var i = 0; i < values.Length; i++)
            {
                if (!double.IsNaN(values[i]))
                {
                    var change = values[i] - means[i];
                    means[i] += change / ++counts[i];
                    squares[i] += change * (values[i] - means[i]);
                }
            }
        }

        public (double[] Mean, double[] Spread) Result()
        {
            bool IsUsual(int i) => counts[i] >= 0.9 * Members;
            return ([.. means.Select((mean, i) => IsUsual(i) ? mean : double.NaN)], [.. squares.Select((sum, i) => IsUsual(i) ? Math.Sqrt(sum / (counts[i] - 1)) : double.NaN)]);
        }
    }
}

using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>Notices when the picks of one time-term solution come from several refractors.</summary>
internal static class MixedBranches
{
    private const int MostPicks = 1000;
    private const double KinkSigmas = 4;

    // A gradient within one refractor bends its times too, but by less than this.
    private static readonly BranchOptions Distinct = new() { MinPicks = 4, MinContrast = 0.2 };

    public static IEnumerable<Warning> Doubts(TimeTermSolution solution, DisplayUnits units)
    {
        var sample = Sample(solution.Residuals);
        if (ClearBranches(sample, 3) is not { } branches)
        {
            return [];
        }

        var crossovers = branches.Skip(1).Select(branch => branch.CrossoverKm!.Value.Value).ToList();
        var farthestKm = solution.Residuals.Max(residual => residual.Pick.RangeKm);
        var step = Math.Pow(10, Math.Floor(Math.Log10(farthestKm)) - 1);
        return [new("mixed-branches",
            $"These picks lie on {branches.Count} branches, of about {Prose.List(branches.Select(branch => units.Velocity(1 / branch.Line.SlownessSKm.Value)))} {units.VelocityUnit}, "
            + $"which cross over near {Prose.List(crossovers.Select(units.Length))} {units.LengthUnit}. Time terms describe one refractor, so this solution is a blend. "
            + $"Choose one with --ranges (in km), such as --ranges {crossovers[^1]:G3},{step * Math.Floor(farthestKm / step + 1):G6} for the fastest, or label the picks and use --phase.")];
    }

    // At random, since every nth pick of a regular survey may be at one range.
    private static IReadOnlyList<TimeTermResidual> Sample(IReadOnlyList<TimeTermResidual> all)
    {
        var random = new SeededRandom(1);
        return all.Count <= MostPicks ? all : [.. Enumerable.Range(0, MostPicks).Select(i => all[(int)((i + random.Uniform()) * all.Count / MostPicks)])];
    }

    /// <summary>The most branches whose every crossover shows in the residuals; null for one.</summary>
    private static IReadOnlyList<Branch>? ClearBranches(IReadOnlyList<TimeTermResidual> sample, int most) =>
        most < 2 || Split(sample, most) is not { Branches: [_, _, ..] branches } split ? null
        : Enumerable.Range(1, branches.Count - 1).All(branch => IsKinked(sample, split, branch)) ? branches
        : ClearBranches(sample, branches.Count - 1);

    private static BranchSplit? Split(IReadOnlyList<TimeTermResidual> sample, int most)
    {
        try
        {
            return sample.Count < 2 * Distinct.MinPicks ? null : Branches.Split(sample.Select(residual => residual.Pick), Distinct with { MaxCount = most });
        }
        catch (UndeterminedException)
        {
            return null;
        }
    }

    // Delays under the sites can bend the times as well, but the terms take those up. Only another refractor leaves its bend in the residuals.
    private static bool IsKinked(IReadOnlyList<TimeTermResidual> sample, BranchSplit split, int branch)
    {
        Estimate? Slope(int label) => LineFit.TryOf([.. sample.Where((_, i) => split.Labels[i] == label).Select(residual => (residual.Pick.RangeKm, residual.ResidualS))])?.SlownessSKm;
        var bend = split.Branches[branch - 1].Line.SlownessSKm.Value - split.Branches[branch].Line.SlownessSKm.Value;
        return (Slope(branch - 1), Slope(branch)) is ({ StandardError: { } nearError } near, { StandardError: { } farError } far)
            && near.Value - far.Value > Math.Max(bend / 4, KinkSigmas * double.Hypot(nearError, farError));
    }
}

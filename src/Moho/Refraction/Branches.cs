using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

public sealed record BranchOptions
{
    /// <summary>The number of branches; by default the data choose it.</summary>
    public int? Count { get; init; }

    public int MaxCount { get; init; } = 4;

    /// <summary>The fewest picks that make a branch; at least 2.</summary>
    public int MinPicks { get; init; } = 3;

    /// <summary>Each branch must be faster than the last by this fraction.</summary>
    public double MinContrast { get; init; } = 0.03;
}

/// <summary>One straight run of first arrivals.</summary>
/// <param name="Line">Fitted to the branch's picks, without its outliers.</param>
/// <param name="CrossoverKm">Where it overtakes the branch before it; null for the first.</param>
public sealed record Branch(LineFit Line, Estimate? CrossoverKm);

/// <summary>First arrivals as straight branches of rising velocity.</summary>
/// <param name="Labels">The branch of each point, from 0, in the order given. Outliers have one too.</param>
/// <param name="Outliers">Indices of the points left out of the lines.</param>
/// <param name="Scores">The information criterion for each number of branches that can be fitted; lower is better.</param>
public sealed record BranchSplit(
    IReadOnlyList<Branch> Branches,
    IReadOnlyList<int> Labels,
    IReadOnlyList<int> Outliers,
    IReadOnlyList<(int Count, double Score)> Scores,
    IReadOnlyList<Warning> Warnings)
{
    /// <summary>The branch that arrives first at a range.</summary>
    internal int BranchAt(double rangeKm) => Branches.Count(branch => branch.CrossoverKm?.Value <= rangeKm);

    public double TimeAt(double rangeKm) => Branches[BranchAt(rangeKm)].Line.TimeAt(rangeKm).Value;
}

/// <summary>
/// Splits first arrivals into straight branches. The curve is the earliest of several lines, fitted with Student's
/// heavy-tailed errors, and the number of lines minimises the Bayesian information criterion. Nothing depends on scale.
/// </summary>
public static class Branches
{
    internal const int MostBranches = 8;

    private const double OutlierSigmas = 4;

    // A difference in the criterion under this is weak evidence (Kass and Raftery 1995).
    private const double Decisive = 4;

    public static BranchSplit Split(IEnumerable<Pick> picks, BranchOptions? options = null) => Split([.. picks.Select(pick => (pick.RangeKm, pick.TimeS))], options);

    /// <exception cref="UndeterminedException">Times do not rise with range, or the number of branches asked for is not there.</exception>
    public static BranchSplit Split(IReadOnlyList<(double RangeKm, double TimeS)> points, BranchOptions? options = null)
    {
        options ??= new();
        var most = options.Count ?? options.MaxCount;
        if (most is < 1 or > MostBranches || options.MinPicks < 2 || !(options.MinContrast >= 0))
        {
            throw new InputException($"Ask for 1 to {MostBranches} branches, of at least 2 picks each, and a contrast that is not negative.");
        }

        // This refuses points that cannot make even one line.
        _ = LineFit.Of(points);
        var candidates = new BranchSearch(points, options).Envelopes(most);
        var ranked = candidates.Where(c => options.Count is null || c.Lines.Length == options.Count).OrderBy(c => c.Score).ToList();
        foreach (var candidate in ranked)
        {
            if (Settle(points, candidate) is { } split)
            {
                var rival = ranked.Find(other => other != candidate && Math.Abs(other.Score - candidate.Score) < Decisive);
                return split with
                {
                    Scores = [.. candidates.Select(c => (c.Lines.Length, c.Score))],
                    Warnings = rival is null ? [] : [new("branch-count", $"The picks fit {rival.Lines.Length} {(rival.Lines.Length == 1 ? "branch" : "branches")} nearly as well as {candidate.Lines.Length}. Picks at more ranges would decide.")],
                };
            }
        }

        throw options.Count > 1
            ? new UndeterminedException("too-many-branches", $"The picks do not form {options.Count} branches of rising velocity with {options.MinPicks} picks or more in each. Ask for fewer.")
            : new UndeterminedException("no-moveout", "Times do not rise with range, so there is no branch. Check that they are travel times, not reduced ones.");
    }

    /// <summary>Reasons to doubt that one least-squares line describes the picks.</summary>
    internal static IEnumerable<Warning> Doubts(IReadOnlyList<Pick> picks)
    {
        BranchSplit split;
        try
        {
            split = Split(picks, new() { MaxCount = 2 });
        }
        catch (UndeterminedException)
        {
            return [];
        }

        return split is { Branches: [_, { CrossoverKm: { } bend }], Warnings: [] }
            ? [new("not-straight", $"The picks bend near {bend.Value:G3} km, so one line misdescribes them. 'moho branches' splits them, or narrow --ranges.")]
            : split.Outliers.Count > 0
                ? [new("outliers", $"The fit includes picks far off the trend of the rest: {Prose.List(split.Outliers.Select(i => $"{picks[i].Shot} at {picks[i].Station}"))}. Check them; 'use' = no leaves one out.")]
                : [];
    }

    /// <summary>Refits each branch by least squares without its outliers; null if the lines then fail to rise in velocity.</summary>
    private static BranchSplit? Settle(IReadOnlyList<(double RangeKm, double TimeS)> points, Envelope envelope)
    {
        var labels = points.Select(point => envelope.LineAt(point.RangeKm)).ToArray();
        var residuals = points.Select((point, i) => point.TimeS - envelope.Lines[labels[i]].At(point.RangeKm)).ToArray();

        // Residuals of a robust fit to few points understate the scatter.
        var inflation = 1 + 3.0 * envelope.Lines.Length / Math.Max(1, points.Count - 2 * envelope.Lines.Length);
        var overall = Math.Max(Scale(residuals), envelope.LeastScaleS);
        var branches = new List<Branch>();
        var outliers = new List<int>();
        foreach (var group in Enumerable.Range(0, points.Count).GroupBy(i => labels[i]).OrderBy(group => group.Key))
        {
            var limit = OutlierSigmas * inflation * Math.Max(overall, Scale([.. group.Select(i => residuals[i])]));
            outliers.AddRange(group.Where(i => Math.Abs(residuals[i]) > limit));
            var line = LineFit.TryOf([.. group.Where(i => Math.Abs(residuals[i]) <= limit).Select(i => points[i])]);
            var above = branches.LastOrDefault();
            if (line is not { SlownessSKm.Value: > 0 } || line.SlownessSKm.Value >= above?.Line.SlownessSKm.Value)
            {
                return null;
            }

            branches.Add(new(line, above?.Line.CrossoverKm(line)));
            if (branches[^1].CrossoverKm?.Value <= (above?.CrossoverKm?.Value ?? above?.Line.MinRangeKm))
            {
                return null;
            }
        }

        return branches.Count == envelope.Lines.Length ? new(branches, labels, [.. outliers.Order()], [], []) : null;
    }

    // An even sample gives the median closely enough, and spares sorting millions.
    private static double Scale(double[] residuals) => Statistics.RobustScale(residuals.Where((_, i) => i % (1 + residuals.Length / 20_000) == 0));
}

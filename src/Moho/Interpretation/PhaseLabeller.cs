using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>
/// Gives unlabelled first arrivals a phase. Straight branches of time against range make a first guess; time terms then
/// move the picks near each crossover, whose range differs from site to site.
/// </summary>
internal static class PhaseLabeller
{
    /// <summary>The column in which picks record that Moho chose their phase.</summary>
    public const string SourceColumn = "phase_source";

    /// <summary>Beyond this, time terms are not solved again to improve or test the labels.</summary>
    public const int MaxPicksToRefine = 100_000;

    private const int MaxPasses = 4, LeastForNewBranch = 12;

    // A site's own crossover lies within this logarithm of the survey's.
    private const double CrossoverReach = 0.35;

    private static readonly Dictionary<string, string> Mark = new() { [SourceColumn] = "model-labelled" };

    public static Survey Label(Survey survey, Notes notes, CancellationToken cancellation)
    {
        var unlabelled = survey.Picks.Where(pick => pick.Phase is null).ToList();
        if (unlabelled.Count == 0)
        {
            return survey;
        }

        var ground = new GroundLevel(survey);
        var labels = new Dictionary<Pick, string>(ReferenceEqualityComparer.Instance);
        unlabelled.FindAll(ground.IsWaterWave).ForEach(pick => labels[pick] = "Pw");
        var later = LaterArrivals(survey);
        var open = unlabelled.FindAll(pick => !labels.ContainsKey(pick) && !later.Contains(pick));
        var given = survey.Picks.Where(pick => pick.Phase is not null && RefractorStage.IsInterpreted(pick.Phase, survey.Settings)).ToList();
        var chosen = open.Count == 0 ? [] : given.Count >= open.Count ? Extend(given, open, cancellation) : FromBranches(given, open, survey, ground, cancellation);
        foreach (var (pick, phase) in open.Zip(chosen).Where(entry => entry.Second is not null))
        {
            labels[pick] = phase!;
        }

        if (labels.Count > 0)
        {
            var counts = Prose.List(labels.Values.CountBy(phase => phase).Select(count => $"{count.Value:N0} {count.Key}"));
            notes.Assume($"Picks with no phase are first arrivals, and were model-labelled from their times: {counts}.", "Fill in the phase column; the labelled table is among the results.");
        }

        if (labels.Count < unlabelled.Count)
        {
            var left = Prose.List(unlabelled.Where(pick => !labels.ContainsKey(pick)).Select(pick => $"{pick.Shot} to {pick.Station}"), 3);
            notes.Warn("unlabelled", $"{Prose.Count(unlabelled.Count - labels.Count, "pick")} with no phase left out, as later arrivals or as fitting no refractor clearly: {left}. Give them a phase to use them.");
        }

        return survey.With(picks: survey.AllPicks.Select(pick => labels.TryGetValue(pick, out var phase) ? Marked(pick with { Phase = phase }) : pick));
    }

    /// <summary>Records that Moho chose the pick's phase.</summary>
    public static Pick Marked(Pick pick) => pick with { Extra = pick.Extra.Count == 0 ? Mark : new(pick.Extra) { [SourceColumn] = Mark[SourceColumn] } };

    // A second, later pick on the same trace is no first arrival.
    private static HashSet<object> LaterArrivals(Survey survey)
    {
        var earliest = survey.Picks.AggregateBy(pick => (pick.Shot, pick.Station), (Pick?)null, (first, pick) => first?.TimeS <= pick.TimeS ? first : pick).ToDictionary();
        return new(
            survey.Picks.Where(pick => earliest[(pick.Shot, pick.Station)] is { } first && Math.Abs(first.RangeKm - pick.RangeKm) <= 0.002 * pick.RangeKm && pick.TimeS > 1.01 * first.TimeS),
            ReferenceEqualityComparer.Instance);
    }

    // Most picks have labels: a new one joins a refractor that has terms at both its sites and predicts it well.
    private static string?[] Extend(List<Pick> given, List<Pick> open, CancellationToken cancellation)
    {
        var predictors = given.GroupBy(pick => pick.Phase!).Select(phase => (Phase: phase.Key, Predictor: Predictor.Fit([.. phase], cancellation))).Where(p => p.Predictor is not null).ToList();
        return [.. open.Select(pick => predictors
            .Where(p => p.Predictor!.Covers(pick) && p.Predictor.Fits(pick))
            .OrderBy(p => p.Predictor!.MisfitS(pick)).Select(p => p.Phase).FirstOrDefault())];
    }

    private static string?[] FromBranches(List<Pick> given, List<Pick> open, Survey survey, GroundLevel ground, CancellationToken cancellation)
    {
        var picks = ground.Reduce([.. open, .. given], survey.IsNearSurface ? 2.5 : 6.5, survey.IsNearSurface ? 0.8 : 4);
        var split = SplitWithoutDelays(picks, new() { MinContrast = survey.IsNearSurface ? 0.2 : 0.04, MinPicks = Math.Clamp(picks.Count / 100, 3, 30), MaxCount = survey.IsNearSurface ? 3 : 4 });
        var branchNames = Names([.. split.Branches.Select(branch => branch.Line.VelocityKmS.Value)], survey.IsNearSurface);
        var names = branchNames.Distinct().ToArray();
        var strays = split.Outliers.Where(i => Math.Abs(picks[i].TimeS - split.TimeAt(picks[i].RangeKm)) > 0.05 * picks[i].TimeS).ToHashSet();
        var labels = split.Labels.Select(branch => Array.IndexOf(names, branchNames[branch])).ToArray();
        var crossoversKm = names.Select(name => split.Branches[Array.IndexOf(branchNames, name)].CrossoverKm?.Value ?? 0).ToArray();
        labels = picks.Count <= MaxPicksToRefine ? MoveAcrossCrossovers(picks, labels, crossoversKm, strays, cancellation) : labels;
        foreach (var branch in given.Index().GroupBy(entry => labels[open.Count + entry.Index], entry => entry.Item.Phase!))
        {
            names[branch.Key] = branch.CountBy(phase => phase).MaxBy(count => count.Value).Key;
        }

        return [.. labels.Take(open.Count).Select((branch, i) => strays.Contains(i) ? null : names[branch])];
    }

    // A pick near a crossover moves to the other branch if that has terms at both its sites and would arrive first.
    private static int[] MoveAcrossCrossovers(IReadOnlyList<Pick> picks, int[] labels, double[] crossoversKm, HashSet<int> strays, CancellationToken cancellation)
    {
        for (var pass = 0; pass < MaxPasses && crossoversKm.Length > 1; pass++)
        {
            var predictors = crossoversKm.Select((_, branch) => Predictor.Fit([.. picks.Where((_, i) => labels[i] == branch && !strays.Contains(i))], cancellation)).ToArray();
            bool CanMove(Pick pick, int from, int to) => to >= 0 && to < predictors.Length && predictors[to]?.Knows(pick) == true
                && Math.Abs(Math.Log(pick.RangeKm / crossoversKm[Math.Max(from, to)])) < CrossoverReach;
            bool Fits(int i, int branch) => predictors[branch]?.Fits(picks[i]) == true;
            bool IsCloser(int i, int branch) => predictors.ElementAtOrDefault(branch) is { } other
                && (other.Fits(picks[i]) || other.MisfitS(picks[i]) < 0.4 * predictors[labels[i]]!.MisfitS(picks[i]));

            int Moved(int branch, int i)
            {
                if (predictors[branch] is null)
                {
                    return branch;
                }

                // Over a steep refractor a crossover can lie far from the survey's, and then only the misfit shows it.
                int[] neighbours = [branch - 1, branch + 1];
                if (!Fits(i, branch) && Array.FindAll(neighbours, other => IsCloser(i, other)) is [var closer, ..])
                {
                    return closer;
                }

                return strays.Contains(i) ? branch : neighbours.Where(other => CanMove(picks[i], branch, other)).Prepend(branch).MinBy(other => predictors[other]!.TimeS(picks[i]));
            }

            var next = labels.Select(Moved).ToArray();
            var readmitted = strays.RemoveWhere(i => Fits(i, next[i]));
            if ((next.SequenceEqual(labels) && readmitted == 0) || next.CountBy(branch => branch).Count(count => count.Value >= 3) < crossoversKm.Length)
            {
                break;
            }

            labels = next;
        }

        return labels;
    }

    // Basins scatter the times enough to hide a branch, so each site's usual delay is taken off and the split repeated.
    private static BranchSplit SplitWithoutDelays(IReadOnlyList<Pick> picks, BranchOptions options)
    {
        var split = Branches.Split(picks, options);
        var byShot = Enumerable.Range(0, picks.Count).GroupBy(i => picks[i].Shot);
        var gathers = byShot.Concat(Enumerable.Range(0, picks.Count).GroupBy(i => picks[i].Station)).Select(gather => gather.ToArray()).Where(gather => gather.Length >= 3).ToList();
        var timesS = picks.Select(pick => pick.TimeS).ToArray();
        for (var pass = 0; pass < MaxPasses && picks.Count <= MaxPicksToRefine; pass++)
        {
            foreach (var gather in gathers)
            {
                var delayS = Statistics.Median(gather.Select(i => timesS[i] - split.TimeAt(picks[i].RangeKm)));
                Array.ForEach(gather, i => timesS[i] -= delayS * gather.Length / (gather.Length + 1));
            }

            // Taking off delays also takes off noise, which can make a few picks look like a new branch.
            var next = Branches.Split([.. picks.Select((pick, i) => (pick.RangeKm, timesS[i]))], options);
            if (next.Branches.Count > split.Branches.Count && next.Branches.Any(branch => branch.Line.Count < LeastForNewBranch))
            {
                break;
            }

            split = next;
        }

        return split;
    }

    // Branches take the usual name for their velocity. Those in one crystalline class are one refractor with a gradient, not a stack
    // of layers; so are sediments, unless the velocity steps up by a fifth.
    private static string[] Names(double[] velocitiesKmS, bool isNearSurface)
    {
        int SedimentLayer(int branch) => 1 + Enumerable.Range(1, branch).Count(i => velocitiesKmS[i] > 1.2 * velocitiesKmS[i - 1]);
        var sediments = velocitiesKmS.Count(v => v < RefractorStage.BasementKmS);
        return [.. velocitiesKmS.Select((v, i) => isNearSurface ? $"P{i + 1}" : v switch
        {
            < RefractorStage.BasementKmS => SedimentLayer(sediments - 1) == 1 ? "Psed" : $"Psed{SedimentLayer(i)}",
            >= 7.45 => "Pn",
            _ when v < 6.4 || i == sediments => "Pg",
            _ => "P*",
        })];
    }

    /// <summary>One refractor's times at any pair of sites.</summary>
    private sealed class Predictor(TimeTermSolution solution)
    {
        private readonly Dictionary<SiteKey, TimeTerm> terms = solution.Terms.ToDictionary(term => new SiteKey(term.Site, term.Kind));
        private readonly (double Min, double Max) rangesKm = (solution.Residuals.Min(r => r.Pick.RangeKm), solution.Residuals.Max(r => r.Pick.RangeKm));

        public double SigmaS { get; } = solution.SigmaS ?? 0;

        public static Predictor? Fit(List<Pick> picks, CancellationToken cancellation) => RefractorStage.TrySolve(picks, new() { BalancesUntied = true, IsRobust = true }, cancellation) is { } found ? new(found.Solution) : null;

        public bool Knows(Pick pick) => terms.ContainsKey(new(pick.Shot, SiteKind.Shot)) && terms.ContainsKey(new(pick.Station, SiteKind.Station));

        /// <summary>NaN unless both sites have terms.</summary>
        public double MisfitS(Pick pick) => Knows(pick) ? Math.Abs(TimeS(pick) - pick.TimeS) : double.NaN;

        public bool Fits(Pick pick) => MisfitS(pick) < 3 * SigmaS;

        public bool Covers(Pick pick) => Knows(pick) && pick.RangeKm > 0.8 * rangesKm.Min && pick.RangeKm < 1.2 * rangesKm.Max;

        public double TimeS(Pick pick) =>
            pick.RangeKm / solution.Velocity.Value + terms[new(pick.Shot, SiteKind.Shot)].TermS.Value + terms[new(pick.Station, SiteKind.Station)].TermS.Value;
    }
}

using Moho.Surveys;

namespace Moho.Rays.Layered;

/// <summary>A pick beside what the model predicts for it.</summary>
/// <param name="UncertaintyS">The pick's own, or the one assumed where it has none.</param>
public sealed record TracedPick(Pick Pick, ProfilePoint Shot, ProfilePoint Station, double UncertaintyS, Arrival2D Arrival)
{
    /// <summary>Observed less computed; NaN for a lost pick.</summary>
    public double ResidualS => Pick.TimeS - Arrival.TimeS;
}

/// <summary>How well some picks are fitted. The rms and chi-squared are over the traced ones, and NaN if there are none.</summary>
/// <param name="Chi2">The mean of (residual / uncertainty)².</param>
public sealed record TraceFit(int Picks, int TrueRays, int Diffracted, double RmsS, double Chi2)
{
    public int Traced => TrueRays + Diffracted;

    public int Lost => Picks - Traced;

    internal static TraceFit Of(IEnumerable<TracedPick> picks)
    {
        var (all, rays, diffracted, squares, chi2) = (0, 0, 0, 0.0, 0.0);
        foreach (var pick in picks)
        {
            all++;
            if (pick.Arrival.Status != ArrivalStatus.Lost)
            {
                (rays, diffracted) = pick.Arrival.Status == ArrivalStatus.Ray ? (rays + 1, diffracted) : (rays, diffracted + 1);
                squares += pick.ResidualS * pick.ResidualS;
                chi2 += pick.ResidualS * pick.ResidualS / (pick.UncertaintyS * pick.UncertaintyS);
            }
        }

        return new(all, rays, diffracted, Math.Sqrt(squares / (rays + diffracted)), chi2 / (rays + diffracted));
    }
}

/// <summary>Every pick in use, in the survey's order. A path may run from station to shot, where that was quicker to trace.</summary>
public sealed record TraceResult(IReadOnlyList<TracedPick> Picks, IReadOnlyList<Warning> Warnings)
{
    public TraceFit Fit => TraceFit.Of(Picks);

    public IReadOnlyList<(string Phase, TraceFit Fit)> ByPhase =>
        Array.ConvertAll(Picks.GroupBy(pick => pick.Pick.Phase ?? LayeredPhases.FirstArrival).ToArray(), phase => (phase.Key, TraceFit.Of(phase)));

    internal static IEnumerable<Warning> LossWarnings(IEnumerable<TracedPick> picks) => picks.Where(pick => pick.Arrival.Reason is not null).GroupBy(pick => pick.Arrival.Reason).Select(lost =>
        new Warning("lost-picks", $"No time for {Prose.Count(lost.Count(), "pick")} ({Prose.List(lost.Select(pick => pick.Pick.Phase ?? LayeredPhases.FirstArrival).Distinct())}): {lost.Key}."));
}

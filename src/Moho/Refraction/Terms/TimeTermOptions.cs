using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>A part of the refractor with a velocity of its own, and the length of each pick's path within it.</summary>
public sealed record VelocityRegion(string Name, Func<Pick, double> PathKm);

/// <summary>Choices for <see cref="TimeTerms.Solve"/>. By default it finds one velocity, unweighted, and rejects nothing.</summary>
public sealed record TimeTermOptions
{
    /// <summary>Pairs of nearby sites that share one term.</summary>
    public IReadOnlyList<(string A, string B)> Ties { get; init; } = [];

    public IReadOnlyList<(string Site, double TermS)> FixedTerms { get; init; } = [];

    /// <summary>Holds the velocity at this value instead of solving for it.</summary>
    public double? VelocityKmS { get; init; }

    public double MinRangeKm { get; init; }

    public double MaxRangeKm { get; init; } = double.PositiveInfinity;

    /// <summary>Weights each pick by one over its uncertainty squared.</summary>
    public bool IsWeighted { get; init; }

    /// <summary>Gives each outlier an uncertainty as large as its residual, so that it barely counts.</summary>
    public bool IsRobust { get; init; }

    /// <summary>Where a network has no tie, makes its mean shot and mean station terms equal, with wider errors, instead of refusing.</summary>
    public bool BalancesUntied { get; init; }

    /// <summary>The main velocity then belongs to whatever part of each path lies in none of these.</summary>
    public IReadOnlyList<VelocityRegion> Regions { get; init; } = [];

    /// <summary>Fits V = V₀ + K × range.</summary>
    public bool VelocityRisesWithRange { get; init; }

    /// <summary>Fits a slowness that varies as the cosine of twice the azimuth.</summary>
    public bool IsAnisotropic { get; init; }

    /// <summary>Gives each site two terms: one for rays that leave it towards this azimuth, and one for the other way.</summary>
    public double? SplitAzimuthDeg { get; init; }

    /// <summary>Sites that keep one term when the others are split.</summary>
    public IReadOnlyList<string> Unsplit { get; init; } = [];

    /// <summary>Shortens each range for the refractor's dip, found by iteration under cover of this velocity.</summary>
    public double? DipCoverVelocityKmS { get; init; }

    /// <summary>Also carries the picks' stated uncertainties through to each term, in time that grows as sites × picks.</summary>
    public bool PropagatesReadingErrors { get; init; }

    /// <summary>
    /// The survey that the picks belong to. Its positions let messages name the best tie, and tell a shot and a station
    /// that merely share a number from one site that is both.
    /// </summary>
    public Survey? Survey { get; init; }

    internal bool HasOneVelocity => Regions.Count == 0 && !VelocityRisesWithRange && !IsAnisotropic;

    /// <summary>Ties that name a site exactly, where a shot and a station share an id.</summary>
    internal IReadOnlyList<(SiteKey A, SiteKey B)> SiteTies { get; init; } = [];

    /// <summary>The ties, fixed terms and fixed velocity that a survey's settings hold for one phase.</summary>
    internal static TimeTermOptions From(Survey survey, SurveySettings settings, string phase) => new()
    {
        Survey = survey,
        Ties = settings.Ties,
        FixedTerms = [.. settings.FixedTerms.Where(term => Phases.Same(term.Phase, phase)).Select(term => (term.Site, term.TermS))],
        VelocityKmS = settings.FixedVelocitiesKmS.Where(entry => Phases.Same(entry.Key, phase)).Select(entry => (double?)entry.Value).FirstOrDefault(),
    };
}

/// <summary>A site in its role as shot or station.</summary>
internal readonly record struct SiteKey(string Id, SiteKind Kind);

using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>One site's delay.</summary>
/// <param name="TermS">With its covariance error, which includes the trade-off with velocity.</param>
public sealed record TimeTerm(string Site, SiteKind Kind, Estimate TermS, int Picks)
{
    /// <summary>For a directional term, the azimuth towards which its rays leave the site.</summary>
    public double? TowardsAzimuthDeg { get; init; }

    public bool IsFixed { get; init; }

    /// <summary>The Berry-West error: the consistency of this site's own picks, and so a lower bound. Null for one pick.</summary>
    public double? BerryWestErrorS { get; init; }

    /// <summary>The error that would remain were the velocity known exactly.</summary>
    public double? ErrorAtKnownVelocityS { get; init; }

    /// <summary>How the term falls as the refractor's slowness rises: the F of Berry and West.</summary>
    public double RangeLeverKm { get; init; }

    /// <summary>The effect of the picks' stated uncertainties at a known velocity, added in quadrature and at worst.</summary>
    public (double GaussianS, double WorstCaseS)? ReadingError { get; init; }
}

/// <summary>Observed minus calculated time for one pick.</summary>
/// <param name="Leverage">From 0 to 1. At 1 the pick alone sets a term, and its residual is zero however wrong it is.</param>
public readonly record struct TimeTermResidual(Pick Pick, double ResidualS, double Leverage);

/// <summary>A pick that disagrees with the rest.</summary>
/// <param name="ResidualS">Against a solution in which the outliers barely count.</param>
/// <param name="IsAmbiguous">Another flagged pick could equally be the wrong one.</param>
public sealed record TimeTermOutlier(Pick Pick, double ResidualS, bool IsAmbiguous);

/// <summary>Velocity against azimuth.</summary>
/// <param name="Percent">Fastest minus slowest velocity, over their mean.</param>
/// <param name="FastAzimuthDeg">From 0 to 180.</param>
public sealed record Anisotropy(Estimate Percent, Estimate FastAzimuthDeg);

/// <summary>A refractor's velocity and time terms.</summary>
/// <param name="Velocity">In km/s, with its covariance error; at zero range if it rises with range.</param>
/// <param name="SigmaS">The scatter of a pick of average weight; null when there is no redundancy.</param>
public sealed record TimeTermSolution(Estimate Velocity, double? SigmaS, int DegreesOfFreedom, IReadOnlyList<TimeTerm> Terms, IReadOnlyList<TimeTermResidual> Residuals)
{
    public IReadOnlyList<TimeTermOutlier> Outliers { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>Multiplies a standard error to give 95 % limits: Student's t for this solution.</summary>
    public double? Factor95 { get; init; }

    /// <summary>
    /// The 95 % variance-ratio limits of Lewis (1986). They bound every parameter jointly, and so are far wider than the
    /// velocity's own. The upper one is infinite when the data set none.
    /// </summary>
    public (double LowKmS, double HighKmS)? VarianceRatioLimits { get; init; }

    public IReadOnlyList<(string Name, Estimate VelocityKmS)> RegionVelocities { get; init; } = [];

    /// <summary>K in V = V₀ + K × range.</summary>
    public Estimate? VelocityRisePerS { get; init; }

    public Anisotropy? Anisotropy { get; init; }

    /// <summary>How many passes the dip iteration took.</summary>
    public int? DipPasses { get; init; }

    public double RmsS => Numerics.Statistics.Rms(Residuals.Select(residual => residual.ResidualS));

    /// <summary>The weighted sum of squares is Least + Curvature × (slowness - Slowness)².</summary>
    internal (double Least, double Slowness, double Curvature) MisfitCurve { get; init; }

    /// <summary>A site's term; for a directional solution, the first of its two.</summary>
    public TimeTerm this[string site] => Terms.FirstOrDefault(term => term.Site == site) ?? throw new KeyNotFoundException($"No site '{site}' has a term.");

    /// <summary>The rms misfit with the velocity held at a trial value and everything else solved again.</summary>
    public double RmsAtVelocityS(double velocityKmS) =>
        Math.Sqrt((MisfitCurve.Least + MisfitCurve.Curvature * Math.Pow(1 / velocityKmS - MisfitCurve.Slowness, 2)) / Residuals.Count);
}

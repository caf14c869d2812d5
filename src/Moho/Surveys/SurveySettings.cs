using System.Collections.ObjectModel;
using Moho.Geodesy;

namespace Moho.Surveys;

/// <summary>Corrections that a survey's times already carry, recorded so that none is applied twice.</summary>
[Flags]
public enum TimeCorrections
{
    None = 0,
    ShotInstant = 1,
    ClockDrift = 2,

    /// <summary>Shots, and hydrophones that float, are moved to the ground or sea bed.</summary>
    ShotDepth = 4,

    /// <summary>The water is replaced by rock.</summary>
    Water = 8,

    /// <summary>Site heights are reduced to a level.</summary>
    Datum = 16,

    /// <summary>Known sediment is replaced by basement.</summary>
    Sediment = 32,
}

/// <summary>A profile that the user asks for: straight between two sites, or crooked through more.</summary>
public sealed record ProfileDefinition(string Name, IReadOnlyList<string> Through)
{
    /// <summary>Sites farther than this from the line are left off it.</summary>
    public double? HalfWidthKm { get; init; }
}

/// <summary>The choices that make a result repeatable, as stored in survey.toml.</summary>
public sealed record SurveySettings
{
    public string? Name { get; init; }

    /// <summary>Where the data came from; shown in the report.</summary>
    public string? Credit { get; init; }

    public Ellipsoid Ellipsoid { get; init; } = Ellipsoid.Wgs84;

    /// <summary>Pairs of sites that share a time term.</summary>
    public IReadOnlyList<(string A, string B)> Ties { get; init; } = [];

    /// <summary>Time terms known from elsewhere.</summary>
    public IReadOnlyList<(string Phase, string Site, double TermS)> FixedTerms { get; init; } = [];

    /// <summary>Refractor velocities known from elsewhere, by phase.</summary>
    public IReadOnlyDictionary<string, double> FixedVelocitiesKmS { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Velocity of the rock above the shallowest refractor.</summary>
    public double? CoverVelocityKmS { get; init; }

    /// <summary>Mean velocity between basement and Moho, when known from elsewhere.</summary>
    public double? CrustVelocityKmS { get; init; }

    /// <summary>Phases that are kept in the files but not interpreted.</summary>
    public IReadOnlyList<string> IgnoredPhases { get; init; } = [];

    public TimeCorrections Corrections { get; init; }

    /// <summary>The height above sea level to which <see cref="TimeCorrections.Datum"/> brought the sites; null for sea level.</summary>
    public double? DatumKm { get; init; }

    /// <summary>Phases whose times are already reduced to sea level, though the others are not.</summary>
    public IReadOnlyList<string> PhasesAtSeaLevel { get; init; } = [];

    public IReadOnlyList<ProfileDefinition> Profiles { get; init; } = [];

    /// <summary>Waveform files or folders, relative to the survey's folder.</summary>
    public IReadOnlyList<string> Recordings { get; init; } = [];

    /// <summary>Whether a site's times have been moved to the datum or, at sea, to sea level.</summary>
    internal bool IsAtDatum(Site site) => Corrections.HasFlag(site.WaterDepthKm > 0 ? TimeCorrections.Water : TimeCorrections.Datum);

    /// <summary>The depth that such a site's times are reduced to: sea level at sea, and the datum on land.</summary>
    internal double DatumDepthKm(Site site) => site.WaterDepthKm > 0 ? 0 : 0 - (DatumKm ?? 0);

    /// <summary>Whether a site is a shot whose times have been moved to the ground or sea bed.</summary>
    internal bool IsShotOnGround(Site site) => site.Kind == SiteKind.Shot && Corrections.HasFlag(TimeCorrections.ShotDepth);
}

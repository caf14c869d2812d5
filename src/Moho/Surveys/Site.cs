using System.Collections.ObjectModel;

namespace Moho.Surveys;

public enum SiteKind
{
    Shot,
    Station,
}

/// <summary>A place where a shot was fired or a recorder stood. It may have any one kind of position, or none.</summary>
public sealed record Site(string Id, SiteKind Kind)
{
    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public double? EastingKm { get; init; }

    public double? NorthingKm { get; init; }

    /// <summary>Position along a line.</summary>
    public double? XKm { get; init; }

    /// <summary>Height of the ground, or of a recorder, above sea level.</summary>
    public double? ElevationKm { get; init; }

    public double? WaterDepthKm { get; init; }

    /// <summary>Depth of the charge below the sea surface, or below the ground on land.</summary>
    public double? ShotDepthKm { get; init; }

    public double? ChargeKg { get; init; }

    /// <summary>The name of the line that the site belongs to.</summary>
    public string? Line { get; init; }

    /// <summary>Columns that Moho does not interpret, kept so that nothing is lost on saving.</summary>
    public IReadOnlyDictionary<string, string> Extra { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public bool HasPosition => (Latitude is not null && Longitude is not null) || (EastingKm is not null && NorthingKm is not null) || XKm is not null;

    /// <summary>Depth of the ground or sea bed below sea level; negative on land.</summary>
    public double GroundDepthKm => WaterDepthKm > 0 ? WaterDepthKm.Value : 0 - (ElevationKm ?? 0);

    /// <summary>
    /// Depth of the source or sensor below sea level. At sea a shot of unknown depth is at the surface, and a station
    /// is on the sea bed unless its elevation says otherwise.
    /// </summary>
    public double DepthKm => Kind == SiteKind.Station ? 0 - (ElevationKm ?? -GroundDepthKm)
        : WaterDepthKm > 0 ? ShotDepthKm ?? 0
        : (ShotDepthKm ?? 0) + GroundDepthKm;
}

using System.Collections.ObjectModel;
using Moho.Geodesy;

namespace Moho.Surveys;

/// <summary>The travel time of one arrival from a shot to a station.</summary>
/// <param name="RangeKm">The horizontal distance, never negative. NaN, for a pick that is excluded, means unknown.</param>
public sealed record Pick(string Shot, string Station, double TimeS, double RangeKm)
{
    private double rangeKm = RangeKm;
    private double? azimuthDeg;
    private bool rangeIsComputed;

    public double RangeKm { get => rangeKm; init => rangeKm = value; }

    /// <summary>Such as Pg, Pn or PmP; null for an unlabelled first arrival.</summary>
    public string? Phase { get; init; }

    public double? UncertaintyS { get; init; }

    /// <summary>From shot to station, clockwise from north; null when the sites have no map positions.</summary>
    public double? AzimuthDeg { get => azimuthDeg; init => azimuthDeg = value; }

    /// <summary>True when the range was computed from coordinates, and so is not stored.</summary>
    public bool RangeIsComputed { get => rangeIsComputed; init => rangeIsComputed = value; }

    /// <summary>Kept in the files, but left out of every calculation.</summary>
    public bool Excluded { get; init; }

    /// <summary>Excluded only for want of a time or range, so that saving does not exclude it for good.</summary>
    internal bool IsIncomplete { get; init; }

    /// <summary>The line of the file that the pick came from, or 0.</summary>
    public int SourceLine { get; init; }

    /// <summary>Columns that Moho does not interpret, kept so that nothing is lost on saving.</summary>
    public IReadOnlyDictionary<string, string> Extra { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public double ReducedTimeS(double velocityKmS) => TimeS - RangeKm / velocityKmS;

    /// <summary>Fills in the geometry of a pick that nothing else holds yet. Copying a million picks instead would double the time to read them.</summary>
    internal Pick Located(Geodesic? path)
    {
        rangeIsComputed = double.IsNaN(rangeKm) && path is not null;
        rangeKm = rangeIsComputed ? path!.Value.RangeKm : rangeKm;
        azimuthDeg = path?.AzimuthDeg;
        return this;
    }
}

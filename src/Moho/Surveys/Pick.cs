using System.Collections.ObjectModel;

namespace Moho.Surveys;

/// <summary>The travel time of one arrival from a shot to a station.</summary>
/// <param name="RangeKm">The horizontal distance, never negative. NaN, for a pick that is excluded, means unknown.</param>
public sealed record Pick(string Shot, string Station, double TimeS, double RangeKm)
{
    /// <summary>Such as Pg, Pn or PmP; null for an unlabelled first arrival.</summary>
    public string? Phase { get; init; }

    public double? UncertaintyS { get; init; }

    /// <summary>From shot to station, clockwise from north; null when the sites have no map positions.</summary>
    public double? AzimuthDeg { get; init; }

    /// <summary>True when the range was computed from coordinates, and so is not stored.</summary>
    public bool RangeIsComputed { get; init; }

    /// <summary>Kept in the files, but left out of every calculation.</summary>
    public bool Excluded { get; init; }

    /// <summary>Excluded only for want of a time or range, so that saving does not exclude it for good.</summary>
    internal bool IsIncomplete { get; init; }

    /// <summary>The line of the file that the pick came from, or 0.</summary>
    public int SourceLine { get; init; }

    /// <summary>Columns that Moho does not interpret, kept so that nothing is lost on saving.</summary>
    public IReadOnlyDictionary<string, string> Extra { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public double ReducedTimeS(double velocityKmS) => TimeS - RangeKm / velocityKmS;
}

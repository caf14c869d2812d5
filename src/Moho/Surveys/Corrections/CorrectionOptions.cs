using System.Collections.ObjectModel;

namespace Moho.Surveys;

public sealed record CorrectionOptions(TimeCorrections Wanted)
{
    /// <summary>Shots to the sea bed, water replaced by rock, and land sites to the datum.</summary>
    public const TimeCorrections SeaLevel = TimeCorrections.ShotDepth | TimeCorrections.Water | TimeCorrections.Datum;

    /// <summary>The same, but leaving the shots on the sea bed, as suits deep water.</summary>
    public const TimeCorrections SeaFloor = TimeCorrections.ShotDepth | TimeCorrections.Datum;

    /// <summary>The rock that is added or taken away: above buried shots, down to the datum, and in place of water or sediment.</summary>
    public double? RockKmS { get; init; }

    public double WaterKmS { get; init; } = 1.5;

    public double? SedimentKmS { get; init; }

    /// <summary>Height of the datum above sea level.</summary>
    public double DatumKm { get; init; }

    /// <summary>Moves every site on the sea bed to this depth, through sediment.</summary>
    public double? SeaFloorLevelKm { get; init; }

    /// <summary>The speed of sound that the echo sounder assumed, if its depths are to be rescaled.</summary>
    public double? SounderKmS { get; init; }

    /// <summary>Refractor velocities by phase, with "" for unlabelled picks. Their rays are taken as oblique, and all others as vertical.</summary>
    public IReadOnlyDictionary<string, double> RefractorsKmS { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    public IReadOnlyDictionary<string, ShotLog> Shots { get; init; } = ReadOnlyDictionary<string, ShotLog>.Empty;

    /// <summary>Comparisons of recorders' clocks with the standard. The error is positive for a clock that is fast.</summary>
    public IReadOnlyList<(string Station, DateTime At, double ErrorS)> Clocks { get; init; } = [];

    /// <summary>The thickness of slow sediment under each site, by id.</summary>
    public IReadOnlyDictionary<string, double> SedimentKm { get; init; } = ReadOnlyDictionary<string, double>.Empty;
}

/// <param name="Survey">With corrected times, the sites where those times now put them, and the corrections recorded.</param>
/// <param name="Steps">What each correction added to each pick's time, in the order of <see cref="Survey.AllPicks"/>.</param>
public sealed record CorrectedSurvey(Survey Survey, IReadOnlyList<(string Name, IReadOnlyList<double> AddedS)> Steps, IReadOnlyList<Warning> Warnings);

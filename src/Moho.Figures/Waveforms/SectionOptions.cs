using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Figures;

public enum SectionStyle
{
    Wiggle,

    /// <summary>Wiggles with their peaks filled.</summary>
    Area,
    Image,
}

public enum SectionAmplitude
{
    /// <summary>Each trace fills its own space.</summary>
    Equalised,

    /// <summary>One scale for all, with the recorder's gain undone, times the range.</summary>
    True,

    /// <summary>One scale for all, with the recorder's gain undone.</summary>
    Common,

    /// <summary>One scale for the samples as stored.</summary>
    Raw,
}

public enum SectionAxis
{
    Offset,

    /// <summary>Along the line, of whichever end moves.</summary>
    Position,
    Midpoint,
    Trace,
}

/// <summary>Travel times against signed offset, to draw over a section. A NaN breaks the line.</summary>
public sealed record SectionCurve(string Phase, IReadOnlyList<(double OffsetKm, double TimeS)> Points);

/// <summary>How a record section is drawn. What is left null is chosen to suit the gather.</summary>
public sealed record SectionOptions
{
    public string? Title { get; init; }

    /// <summary>0 for none.</summary>
    public double? ReductionKmS { get; init; }

    /// <summary>The reduced times shown.</summary>
    public (double FromS, double ToS)? WindowS { get; init; }

    public SectionStyle? Style { get; init; }

    public SectionAmplitude Amplitude { get; init; }

    public SectionAxis? Axis { get; init; }

    /// <summary>Multiplies the swings.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>Whether time runs down the page, as is usual near the surface, or up, as is usual for the crust.</summary>
    public bool? IsTimeDown { get; init; }

    public IReadOnlyList<TracePick> Picks { get; init; } = [];

    /// <summary>Picks of a survey; each is drawn on the trace with its shot and station.</summary>
    public IReadOnlyList<Pick> SurveyPicks { get; init; } = [];

    public IReadOnlyList<SectionCurve> Curves { get; init; } = [];
}

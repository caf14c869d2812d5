namespace Moho.Rays.Layered;

/// <summary>A ray on its way. (Dx, Dz) is its unit direction.</summary>
internal struct RayState
{
    public double X;
    public double Z;
    public double Dx;
    public double Dz;
    public double TimeS;
    public double VelocityIntegral;
    public int Layer;
    public int Cell;

    /// <summary>How many boundaries the ray has met.</summary>
    public int Meetings;

    public bool IsS;

    /// <summary>True once the ray has been turned by the rounded part of a corner.</summary>
    public bool MetCorner;

    /// <summary>From straight down towards +x.</summary>
    public readonly double AngleRad => Math.Atan2(Dx, Dz);
}

/// <summary>Where a ray ended or, while it is being followed, how far it has come.</summary>
internal struct Landing
{
    /// <summary>Rays that have made their main reflection have this rank.</summary>
    public const int Reflected = 1 << 20;

    /// <summary>What picks the ray out of its family: a take-off angle, or the place where a head wave leaves its boundary.</summary>
    public double Parameter;

    public RayState End;

    /// <summary>The change of time with x along the target.</summary>
    public double Slope;

    /// <summary>Twice the deepest layer, plus one if the ray was stopped at its bottom. It tells what may lie between two rays.</summary>
    public int Rank;

    /// <summary>How many of its group's further reflections the ray has made.</summary>
    public int Bounces;

    /// <summary>True once the ray has turned or been reflected, after which those reflections may begin.</summary>
    public bool HasRisen;

    /// <summary>False for a ray that cannot set out.</summary>
    public bool IsLaunched;

    /// <summary>True if the ray made every reflection asked of it and met the target.</summary>
    public bool Arrived;

    /// <summary>True if the ray left by an end of the model, so that where it stopped says nothing of where its neighbours land.</summary>
    public bool Escaped;

    public readonly double X => End.X;

    public readonly double TimeS => End.TimeS;
}

/// <summary>What ended a step.</summary>
internal enum Stop
{
    None,
    Top,
    Bottom,
    Left,
    Right,
    Level,
    Reflector,
}

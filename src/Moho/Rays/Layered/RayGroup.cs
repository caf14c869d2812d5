namespace Moho.Rays.Layered;

/// <summary>What a ray does at the deepest part of its path.</summary>
public enum PathKind
{
    /// <summary>Goes no deeper than the layer, and is not reflected there. A direct wave is of this kind.</summary>
    Turning,

    /// <summary>Reflects from the bottom of the layer.</summary>
    Reflected,

    /// <summary>Runs along the bottom of the layer at the velocity just beneath.</summary>
    Head,

    /// <summary>Reflects from a floating reflector.</summary>
    Floating,
}

/// <summary>One kind of path through a layered model.</summary>
/// <param name="Index">The layer, or for <see cref="PathKind.Floating"/> the reflector, counted from 0.</param>
public sealed record RayGroup(PathKind Kind, int Index)
{
    /// <summary>Further reflections in path order, with layers counted from 1: +n is up from the bottom of layer n, and -n is down from its top.</summary>
    public IReadOnlyList<int> Bounces { get; init; } = [];

    /// <summary>The ray swaps between P and S the n-th time that it meets a boundary. A leading 0 starts it as S.</summary>
    public IReadOnlyList<int> Conversions { get; init; } = [];

    /// <summary>True when the path reads the same from either end, so that shot and station may change places.</summary>
    internal bool IsReversible => Bounces.Count == 0 && Conversions is [] or [0];

    /// <summary>Groups with the same key are found with one fan of rays.</summary>
    internal string FanKey => $"{(int)Kind} {(Kind == PathKind.Turning ? 0 : Index)} {string.Join(',', Bounces)} {string.Join(',', Conversions)}";
}

/// <summary>A named phase: the earliest arrival among some ray groups.</summary>
public sealed record PhaseDefinition(string Name, IReadOnlyList<RayGroup> Groups)
{
    /// <summary>The number that stands for the phase in tx.in.</summary>
    public int? Code { get; init; }

    /// <summary>True lets a diffracted path win over a later ray, as a first arrival needs. Otherwise one is sought only where no ray arrives.</summary>
    public bool LeastTime { get; init; }
}

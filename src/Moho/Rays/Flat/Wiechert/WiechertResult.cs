using Moho.Models;

namespace Moho.Rays.Flat;

/// <summary>The velocity at which an arrival crosses the ground at some range.</summary>
public sealed record ApparentVelocity(double RangeKm, double VelocityKmS, double? StandardErrorKmS = null);

public sealed record WiechertOptions
{
    /// <summary>Velocities assumed at zero range. The middle one gives the result, and the envelope takes in them all.</summary>
    public IReadOnlyList<double> SurfaceVelocitiesKmS { get; init; } = [];

    /// <summary>How many admissible curves make the envelope; 0 for none.</summary>
    public int Trials { get; init; } = 200;

    public int Seed { get; init; } = 1;

    /// <summary>Fits the nearest rising curve, with a warning, to data whose velocity falls with range.</summary>
    public bool AllowsFalling { get; init; }

    /// <summary>Corrects depths and velocities for the Earth's curvature.</summary>
    public bool IsSpherical { get; init; }
}

/// <summary>The velocity at a depth, with the limits that hold 95 % of the admissible curves; null where there are none.</summary>
public sealed record WiechertNode(double DepthKm, double VelocityKmS, double? LowKmS, double? HighKmS);

/// <param name="Nodes">From the surface to the turning point of the farthest ray.</param>
/// <param name="Curve">The rising curve that was inverted.</param>
public sealed record WiechertResult(IReadOnlyList<WiechertNode> Nodes, IReadOnlyList<ApparentVelocity> Curve, IReadOnlyList<Warning> Warnings)
{
    /// <summary>Of the picks about the smooth curve; null when velocities were given.</summary>
    public double? RmsS { get; init; }

    /// <summary>The nodes as gradient layers, over a half-space at the last velocity.</summary>
    public LayeredModel1D Model => new(Nodes.Zip(Nodes.Skip(1))
        .Where(pair => pair.Second.DepthKm > pair.First.DepthKm)
        .Select(pair => new Layer1D(pair.Second.DepthKm - pair.First.DepthKm, pair.First.VelocityKmS) { VpBottomKmS = pair.Second.VelocityKmS })
        .Append(new(0, Nodes[^1].VelocityKmS)));
}

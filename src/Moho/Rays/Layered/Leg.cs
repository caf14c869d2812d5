using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>One stretch of a path inside one layer.</summary>
internal sealed class Leg(int layer)
{
    public const int Receiver = -1;
    public const int Reflector = -2;

    public int Layer => layer;

    /// <summary>The boundary on which the leg ends, or one of the two constants.</summary>
    public int EndsOn { get; set; } = Receiver;

    /// <summary>True for the leg in which the path turns or runs, and which so covers most of the distance.</summary>
    public bool IsLong { get; set; }

    /// <summary>True for a head wave, which keeps to the top of its layer.</summary>
    public bool Clings { get; set; }

    public bool IsS { get; set; }

    /// <summary>A first guess at the x where the leg ends.</summary>
    public double EndKm { get; set; }

    /// <summary>The nearest depth that the leg may take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Confine(in Trapezoid cell, double xKm, double depthKm) =>
        Clings ? cell.TopAt(xKm) : double.MaxNative(cell.TopAt(xKm), double.MinNative(depthKm, cell.BottomAt(xKm)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Confine(Mesh mesh, double xKm, double depthKm) => Confine(mesh.Layers[layer].At(xKm), xKm, depthKm);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Slowness(Mesh mesh, double xKm, double depthKm)
    {
        ref readonly var cell = ref mesh.Layers[layer].At(xKm);
        var slowness = 1 / (cell.Velocity(xKm, depthKm) * mesh.Layers[layer].Ratio(IsS));
        if (!cell.IsAbsent)
        {
            return slowness;
        }

        // A layer that is pinched out must not serve as a fast lane.
        var beside = mesh.Present(layer, -1, xKm) is >= 0 and var above ? above : mesh.Present(layer, 1, xKm);
        return beside < 0 ? slowness : Math.Max(slowness, mesh.Slowness(beside, IsS, xKm, depthKm));
    }
}

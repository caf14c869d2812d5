using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>The whole wavefield: every multiple, conversion and surface wave.</summary>
internal sealed class FullKernel : Kernel
{
    private readonly Sweep above = new();
    private readonly Sweep below = new();
    private readonly Stratum[] strata;

    // Each lies at the top of its slab, under another slab of the same medium.
    private readonly int source;
    private readonly int receiver;

    public FullKernel(List<UniformSlab> model, double sourceDepthKm, double receiverDepthKm)
    {
        List<UniformSlab> slabs = [.. model];
        source = SlabStack.Split(slabs, SlabStack.FindSource(slabs, sourceDepthKm), sourceDepthKm);
        receiver = SlabStack.Split(slabs, SlabStack.Find(slabs, receiverDepthKm, prefersUpper: false), receiverDepthKm);
        source += receiver <= source ? 1 : 0;
        strata = StrataOf(slabs);
        Source = strata[source].Waves;
    }

    public override PlaneWaves Source { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Evaluate(Vector<double> k, out Response response)
    {
        Ascend(below, strata, Prepare(strata, k, Math.Max(source, receiver)), source, receiver);
        Descend(above, strata, source, receiver);
        var isAbove = receiver < source;
        Sweep near = isAbove ? above : below, far = isAbove ? below : above;

        // The waves that leave towards the receiver are (I - R_far R_near)⁻¹ (I + R_far) times the source's own P.
        MatrixLanes.Multiply(far.Reflection, near.Reflection, out var loop);
        loop.A -= ComplexLanes.One;
        loop.D -= ComplexLanes.One;
        MatrixLanes.Invert(loop, out var reverberation);
        var emitted = -Source.VerticalP.Reciprocal();
        ComplexLanes p = (ComplexLanes.One + far.Reflection.A) * emitted, s = far.Reflection.C * emitted;
        near.Record(ComplexLanes.Dot(reverberation.A, p, reverberation.B, s), ComplexLanes.Dot(reverberation.C, p, reverberation.D, s), isAbove, out response);
    }
}

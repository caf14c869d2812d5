using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>
/// The method of Fuchs and Müller (1971): the full P-to-P response of a reflecting zone, seen through cover that only transmits P.
/// The cover may differ at the two ends.
/// </summary>
internal sealed class ZoneKernel : Kernel
{
    private readonly Sweep sweep = new();
    private readonly Stratum[] zone;
    private readonly Stratum[] sourceCover;
    private readonly Stratum[] receiverCover;
    private readonly Stratum[] overSource;
    private readonly int receiver;

    public ZoneKernel(List<UniformSlab> model, List<UniformSlab> receiverModel, double zoneTopKm, double sourceDepthKm, double receiverDepthKm, bool hasSourceGhost)
    {
        // The zone starts in the medium just above its top, so that a boundary at that very depth belongs to it.
        List<UniformSlab> slabs = [.. model], receiverSide = [.. receiverModel];
        var source = SlabStack.Split(slabs, SlabStack.FindSource(slabs, sourceDepthKm), sourceDepthKm);
        var top = SlabStack.Split(slabs, SlabStack.Find(slabs, zoneTopKm, prefersUpper: true), zoneTopKm);
        receiver = SlabStack.Split(receiverSide, SlabStack.Find(receiverSide, receiverDepthKm, prefersUpper: false), receiverDepthKm);
        var end = SlabStack.Split(receiverSide, SlabStack.Find(receiverSide, zoneTopKm, prefersUpper: true), zoneTopKm);
        zone = StrataOf(slabs[top..]);
        overSource = StrataOf(hasSourceGhost ? slabs[..source] : []);
        sourceCover = StrataOf(slabs[source..top]);
        receiverCover = StrataOf([.. receiverSide[..end], slabs[top] with { ThicknessKm = 0 }]);
        Source = sourceCover[0].Waves;
    }

    public override PlaneWaves Source { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(Vector<double> k, out Response response)
    {
        Prepare(sourceCover, k, from: int.MaxValue);
        Prepare(receiverCover, k, from: int.MaxValue);
        Ascend(sweep, zone, Prepare(zone, k, from: 0), top: 0, receiver: -1);
        var wave = sweep.Reflection.A * Source.VerticalP.Reciprocal();
        if (overSource.Length > 0)
        {
            Prepare(overSource, k, from: int.MaxValue);
            Descend(sweep, overSource, overSource.Length, receiver: -1);
            wave *= ComplexLanes.One + sweep.Reflection.A;
        }

        for (var i = 0; i < sourceCover.Length; i++)
        {
            Transmit(ref wave, sourceCover[Math.Max(i - 1, 0)].Waves, sourceCover[i]);
        }

        for (var i = receiverCover.Length - 2; i >= receiver; i--)
        {
            Transmit(ref wave, receiverCover[i + 1].Waves, receiverCover[i]);
        }

        Descend(sweep, receiverCover, receiver, receiver);
        sweep.Record(wave, default, isAbove: true, out response);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transmit(ref ComplexLanes wave, PlaneWaves from, Stratum into)
    {
        if (from != into.Waves)
        {
            sweep.StartInHalfSpace(into.Waves);
            sweep.Pass(from, 0);
            wave *= sweep.HalfTransmission.A + sweep.HalfTransmission.A;
        }

        wave *= into.Waves.VerticalP.Decay(into.ThicknessKm);
    }
}

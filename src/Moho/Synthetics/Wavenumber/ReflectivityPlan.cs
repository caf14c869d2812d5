using Moho.Models;

namespace Moho.Synthetics.Wavenumber;

/// <summary>Chooses the depths, frequencies and wavenumbers of a run, so that nothing wraps round or aliases into the traces.</summary>
internal sealed class ReflectivityPlan
{
    // In layers × wavenumbers × frequencies: some hours on one core.
    private const double MaxWork = 3e11;
    private const double MaxWavenumbers = 8e6;
    private const double MaxFrequencies = 2e6;
    private readonly ReflectivityOptions options;
    private readonly List<UniformSlab> slabs;
    private readonly List<UniformSlab> receiverSlabs;
    private readonly double sourceDepthKm;
    private readonly double receiverDepthKm;

    public ReflectivityPlan(LayeredModel1D model, IReadOnlyList<double> offsetsKm, ReflectivityOptions options)
    {
        Recording.Check(options, offsetsKm);
        this.options = options;
        sourceDepthKm = SourceDepthKm(model, options);
        receiverDepthKm = options.ReceiverDepthKm ?? SeaBedKm(options.ReceiverCover ?? model);
        CheckGeometry(model, offsetsKm);

        var headWaves = HeadWaves(model);
        var first = offsetsKm.Min(x => headWaves.Min(line => line.InterceptS + Math.Abs(x) / line.VelocityKmS) - Recording.Reduction(options, x));
        Recording = new(options, offsetsKm, first, offsetsKm.Max(x => LastArrivalS(model, Math.Abs(x)) - Recording.Reduction(options, x)));
        var slicingHz = Math.Min(Recording.TopHz, Recording.Wavelet.HighestHz(0.05));
        slabs = SlabStack.Slice(model, slicingHz, resolvesShear: !IsPartial);
        receiverSlabs = options.ReceiverCover is { } cover ? SlabStack.Slice(cover, slicingHz, resolvesShear: false) : slabs;
        CheckMedia();

        // Attenuation makes the highest frequencies faster than the model says.
        var dispersion = Math.Max(0, Math.Log(Recording.TopHz / options.ReferenceFrequencyHz) / Math.PI);
        var fastest = slabs.Concat(receiverSlabs).Max(slab => slab.Material.VpKmS * (1 + dispersion / slab.Material.Qp));
        var periodS = PeriodS(offsetsKm, fastest);
        Range = WavenumbersFor(offsetsKm, fastest);
        CheckSize(periodS, offsetsKm.Count);

        // A slowness window is not causal, and strong damping would magnify that; it also leaves few late waves to damp.
        Series = new(periodS, options.PhaseVelocitiesKmS is null ? 9.5 : 3.5, Recording);
    }

    public Recording Recording { get; }

    public WavenumberRange Range { get; }

    public DampedSeries Series { get; }

    private bool IsPartial => options.ZoneTopKm is not null || options.PhaseVelocitiesKmS is not null;

    public static double SeaBedKm(LayeredModel1D model) => model.Layers.TakeWhile(layer => layer.IsFluid).Sum(layer => layer.ThicknessKm);

    public static double SourceDepthKm(LayeredModel1D model, SyntheticOptions options) =>
        options.SourceDepthKm ?? (model.Layers[0].IsFluid ? Math.Min(0.01, SeaBedKm(model) is > 0 and var bed ? bed / 2 : 1) : 0);

    public Kernel NewKernel() => options.ZoneTopKm is { } top
        ? new ZoneKernel(slabs, receiverSlabs, top, sourceDepthKm, receiverDepthKm, options.HasSourceGhost)
        : new FullKernel(slabs, sourceDepthKm, receiverDepthKm);

    // No wave beats the earliest of these lines, since each layer is given its highest velocity.
    private List<(double VelocityKmS, double InterceptS)> HeadWaves(LayeredModel1D model)
    {
        var crossed = new List<(double VelocityKmS, double PathKm)>();
        var lines = new List<(double VelocityKmS, double InterceptS)>();
        foreach (var (layer, topKm) in model.Layers.Zip(model.TopDepthsKm))
        {
            var velocity = Math.Max(layer.VpKmS, layer.VpBase);
            if (lines.Count == 0 || velocity > lines[^1].VelocityKmS)
            {
                lines.Add((velocity, crossed.Sum(leg => leg.PathKm * VerticalSlowness.Of(leg.VelocityKmS, velocity))));
            }

            double Below(double depthKm) => Math.Clamp(topKm + layer.ThicknessKm - depthKm, 0, layer.ThicknessKm);
            crossed.Add((velocity, Below(sourceDepthKm) + Below(receiverDepthKm)));
        }

        return lines;
    }

    // A reduced or partial section is for P waves, so it ends after the deepest reflection; a full one waits for the surface waves.
    private double LastArrivalS(LayeredModel1D model, double offsetKm)
    {
        var oneWayS = model.Layers.Sum(layer => 2 * layer.ThicknessKm / (layer.VpKmS + layer.VpBase));
        var mean = oneWayS > 0 ? model.TopDepthsKm[^1] / oneWayS : model.Layers[0].VpKmS;
        var distance = double.Hypot(offsetKm, sourceDepthKm - receiverDepthKm);
        var reflected = double.Hypot(distance / mean, 2 * oneWayS);
        var slowest = model.Layers.Min(layer => layer.VsOrDefault > 0 ? layer.VsOrDefault : layer.VpKmS);
        return options.ReductionKmS > 0 || IsPartial ? 1.1 * reflected : Math.Max(1.1 * reflected, distance / Math.Max(0.75 * slowest, 0.1 * mean));
    }

    private double EndS(double offsetKm) => Recording.FirstSampleS(offsetKm) + Recording.Samples * Recording.IntervalS - Recording.Wavelet.StartS;

    // The period must reach back to the first arrival: an earlier wave would wrap forwards, and be magnified. It must also reach nearly
    // back to the shot, since the tapers leave faint errors at all times after it, which would swamp a distant Pn if they wrapped twice.
    private double PeriodS(IReadOnlyList<double> offsetsKm, double fastestKmS)
    {
        var leadSlowness = Math.Min(1 / fastestKmS, 1 / options.PhaseVelocitiesKmS?.MaxKmS ?? 1);
        var span = Math.Max(Recording.Samples * Recording.IntervalS, offsetsKm.Max(x => EndS(x) - Math.Abs(x) * leadSlowness));
        var early = offsetsKm.Max(x => Math.Abs(x) / fastestKmS - Recording.FirstSampleS(x));
        var least = Math.Max(1.15 * span + 40 / Recording.TopHz, offsetsKm.Max(EndS) - 0.25 * span);
        return Math.Max(least, Math.Max(100 / Recording.TopHz, Math.Max(early, Recording.Wavelet.EndS - Recording.Wavelet.StartS)));
    }

    private WavenumberRange WavenumbersFor(IReadOnlyList<double> offsetsKm, double fastestKmS)
    {
        // Sampling in wavenumber adds rings of sources at multiples of 2π / step. The nearest must be heard only after the traces end.
        var ringKm = offsetsKm.Max(x => Math.Max(3 * Math.Abs(x), Math.Abs(x) + fastestKmS * (1.1 * Math.Max(0, EndS(x)) + 10 / Recording.TopHz)));

        // No wave is slower than an interface wave on the slowest rock, and none of slowness p arrives before p × offset.
        var slowing = Math.Log(Math.Max(1, 4 * options.ReferenceFrequencyHz / Recording.Wavelet.DominantHz)) / Math.PI;
        var slowness = options.ZoneTopKm is { } top
            ? 1.1 / slabs[SlabStack.Find(slabs, top, prefersUpper: true)].Material.VpKmS
            : 1.22 / slabs.Min(slab => slab.Material.SlowestKmS / (1 + slowing / Math.Min(slab.Material.Qs, slab.Material.Qp)));
        slowness = Math.Min(slowness, offsetsKm.Max(x => 1.3 * (Math.Max(0, EndS(x)) + 10 / Recording.TopHz) / Math.Abs(x)));

        // Beyond that the response is smooth, so a taper many Bessel cycles long ends the sum, if decay with depth has not already.
        var pathKm = options.ZoneTopKm is { } zone ? 2 * zone - sourceDepthKm - receiverDepthKm : sourceDepthKm - receiverDepthKm;
        var fade = 50 / double.Hypot(offsetsKm.Min(Math.Abs), 1.5 * pathKm);
        return new(2 * Math.PI / ringKm, slowness, fade, options.PhaseVelocitiesKmS is var (min, max) ? (1 / max, 1 / min) : null);
    }

    private void CheckGeometry(LayeredModel1D model, IReadOnlyList<double> offsetsKm)
    {
        var fault = options switch
        {
            _ when sourceDepthKm is < 0 or > 6400 || receiverDepthKm is < 0 or > 6400 => "Depths are in km below the top of the model, from 0 to 6400.",
            _ when sourceDepthKm == 0 && model.Layers[0].IsFluid => "A charge at the very surface of water sends out nothing. Give it a depth.",
            { ZoneTopKm: null } when offsetsKm.Any(x => double.Hypot(x, sourceDepthKm - receiverDepthKm) < 1e-6) =>
                "A receiver lies on the source. Leave out offset 0, or bury the source.",
            { ZoneTopKm: { } top } when !(top > Math.Max(sourceDepthKm, receiverDepthKm) + 1e-8) =>
                "The reflecting zone must start below both the source and the receivers.",
            { ZoneTopKm: { } top } when top > model.TopDepthsKm[^1] + 1e-9 =>
                $"Nothing reflects below {model.TopDepthsKm[^1]:G4} km, where the half-space starts. Start the reflecting zone higher.",
            { ZoneTopKm: null, ReceiverCover: not null } => "A different cover at the receivers needs the depth at which the reflecting zone starts.",
            { PhaseVelocitiesKmS: var (min, max) } when !(min > 0 && max > min) => "Give the phase velocities as a lower and a higher one, both above zero.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private void CheckMedia()
    {
        var isWet = receiverSlabs[SlabStack.FindSource(receiverSlabs, receiverDepthKm)].Material.IsFluid;
        if (options.Components.Contains(SensorComponent.Pressure) && !(isWet && receiverDepthKm > 0))
        {
            throw new InputException("Pressure is recorded only under water. Put the receivers in a water layer (S velocity 0) or on its bed.");
        }
    }

    private void CheckSize(double periodS, int offsets)
    {
        double frequencies = Recording.TopHz * periodS, omega = 2 * Math.PI * Recording.TopHz;
        var work = frequencies * (Range.End(omega / 2) - Range.First(omega / 2)) * (slabs.Count + offsets * options.Components.Count / 100.0);
        if (!(work <= MaxWork && Range.End(omega) <= MaxWavenumbers && frequencies <= MaxFrequencies))
        {
            throw new InputException(
                $"This needs {frequencies:N0} frequencies, {Range.End(omega):N0} wavenumbers and {Prose.Count(slabs.Count, "layer")}, which is beyond the limit. " +
                "Lower the frequency, shorten the traces, leave out the nearest offsets, or keep to a range of phase velocities.");
        }
    }
}

using System.Numerics;
using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Synthetics.RayTheory;

/// <summary>One copy of the wavelet at a receiver, for a moment rate of 1 N m/s.</summary>
/// <param name="Up">Displacement, m.</param>
/// <param name="Right">Displacement towards greater x, m.</param>
/// <param name="Pressure">In Pa s; it multiplies the wavelet's derivative.</param>
internal readonly record struct Pulse(double TimeS, Complex Up, Complex Right, Complex Pressure)
{
    /// <summary>The integral of dt / Q along the path.</summary>
    public double TStarS { get; init; }

    /// <summary>A head wave has the shape of the wavelet's integral.</summary>
    public bool IsIntegrated { get; init; }

    public Pulse Times(Complex factor) => this with { Up = Up * factor, Right = Right * factor, Pressure = Pressure * factor };
}

/// <summary>The amplitude of one traced arrival, by zero-order ray theory (Červený, 2001) and its first-order head waves.</summary>
/// <param name="omega">The wavelet's dominant angular frequency, which sets how large an amplitude may be where the theory is singular.</param>
internal sealed class RayAmplitude(LayeredModel2D model, Arrival2D arrival, double omega)
{
    private readonly RayPath2D path = arrival.Path!;

    /// <summary>True when ray theory gives no amplitude, as in a shadow or for a wave that grazes the surface, so that it is estimated.</summary>
    public bool IsRough => arrival.Status != ArrivalStatus.Ray || arrival.ViaCorner || (arrival.Spreading is null && !IsHeadWave);

    private RayPoint End => path.Points[^1];

    private bool IsHeadWave => path.Events.Any(meeting => meeting.Kind == RayEventKind.HeadWaveEnd);

    // The path's length, and the radians of phase along it.
    private double LengthKm => Length(0, path.Points.Count - 1);

    private double Radians => Math.Max(1, omega * arrival.TimeS);

    public IEnumerable<Pulse> Pulses(ProfilePoint receiver, bool hasSourceGhost)
    {
        Material source = MaterialAt(path.Points[0]), last = MaterialAt(End);
        var impedances = source.DensityGCm3 * source.VpKmS / (last.DensityGCm3 * last.VelocityOf(End.IsS));

        // Far from an explosion, displacement is the moment rate over 4πρα³R.
        var size = 1e-15 / (4 * Math.PI * source.DensityGCm3 * Math.Pow(source.VpKmS, 3)) * Math.Sqrt(impedances) * Spreading(source.VpKmS);
        foreach (var meeting in path.Events.Where(meeting => meeting.Kind is RayEventKind.Reflection or RayEventKind.Transmission))
        {
            size *= Coefficient(meeting);
        }

        var tStar = path.Points.Skip(1)
            .Select((point, i) => (point.TimeS - path.Points[i].TimeS) / (point.IsS ? model.Layers[point.Layer].Qs : model.Layers[point.Layer].Qp) ?? 0).Sum();
        var pulses = Received(receiver, last).Select(pulse => pulse.Times(size) with { TStarS = tStar, IsIntegrated = IsHeadWave }).ToList();
        return hasSourceGhost && SourceGhost(source) is var (delayS, strength)
            ? pulses.Concat(pulses.Select(pulse => pulse.Times(strength) with { TimeS = pulse.TimeS + delayS }))
            : pulses;
    }

    private static Pulse FreeField(double timeS, double directionRad, Material material, bool isS)
    {
        var (right, down) = Math.SinCos(directionRad);
        return isS ? new(timeS, -right, -down, 0) : new(timeS, -down, right, 1e6 * material.DensityGCm3 * material.VpKmS);
    }

    private double Length(int from, int to) =>
        Enumerable.Range(from, to - from).Sum(i => double.Hypot(path.Points[i + 1].XKm - path.Points[i].XKm, path.Points[i + 1].DepthKm - path.Points[i].DepthKm));

    private Material MaterialAt(RayPoint point, int? inLayer = null)
    {
        var index = inLayer ?? point.Layer;
        var layer = model.Layers[index];
        double top = layer.Top.At(point.XKm), bottom = model.Boundary(index + 1).At(point.XKm);
        var fraction = bottom > top ? Math.Clamp((point.DepthKm - top) / (bottom - top), 0, 1) : 0;
        var vp = double.Lerp(model.TopVelocityOf(index).At(point.XKm), model.BottomVelocityOf(index).At(point.XKm), fraction);
        return model.IsWater(index)
            ? new(vp, 0, layer.DensityGCm3 ?? RockProperties.SeaWaterDensityGCm3)
            : new(vp, vp * Math.Sqrt((1 - 2 * layer.PoissonRatio) / (2 - 2 * layer.PoissonRatio)), layer.DensityGCm3 ?? RockProperties.NafeDrakeDensity(vp));
    }

    // One over the distance in a uniform medium.
    private Complex Spreading(double sourceKmS)
    {
        var acrossKm = arrival.VelocityIntegralKm2S / sourceKmS;
        var shadow = arrival.Status == ArrivalStatus.Ray ? 1 : path.Events.Count > 0 ? 0.5 : Math.Min(0.5, 3 / Radians);
        if (IsHeadWave)
        {
            return shadow * HeadWave(sourceKmS);
        }

        // Near a caustic the tube closes, but the Airy function keeps the wave to the size that this width gives.
        var widthKm = arrival.Spreading is { } tube ? Math.Max(tube.WidthPerRadianKm, Math.Min(LengthKm, acrossKm) / Math.Cbrt(8 * Radians)) : acrossKm;

        // Rays from a corner fan out without limit, but the wave that they stand for fills the gap between its neighbours.
        widthKm = arrival.ViaCorner ? Math.Min(widthKm, (arrival.Group!.Kind == PathKind.Reflected ? 4 : 16) * acrossKm) : widthKm;
        return Complex.Pow(Complex.ImaginaryOne, arrival.Spreading?.Caustics ?? 0) * shadow / Math.Sqrt(widthKm * acrossKm);
    }

    // The branch-cut term of the reflection (Aki and Richards, 2002, section 6.2), written with the two transmissions at grazing incidence.
    private Complex HeadWave(double sourceKmS)
    {
        const double Grazing = 1e-3;
        RayEvent start = path.Events.First(meeting => meeting.Kind == RayEventKind.HeadWaveStart),
            end = path.Events.First(meeting => meeting.Kind == RayEventKind.HeadWaveEnd);
        RayPoint entry = path.Points[start.Point], exit = path.Points[end.Point];
        Material first = MaterialAt(entry, start.FarLayer), last = MaterialAt(exit, end.Layer);
        double Slowness(Material refractor) => Math.Sqrt(1 - Grazing * Grazing) / refractor.VelocityOf(start.LeavesAsS);
        var sense = Math.Sign(Math.Sin(start.Directions.LeavingRad));
        var coupling = new Zoeppritz(MaterialAt(entry, start.Layer), first, sense * Slowness(first)).Transmission(start.ArrivesAsS, start.LeavesAsS)
            * new Zoeppritz(last, MaterialAt(exit, end.FarLayer), -sense * Slowness(last)).Transmission(end.ArrivesAsS, end.LeavesAsS);

        // Within a Fresnel zone of the critical point the head wave has not yet parted from the reflection, and grows no more.
        var p = Math.Sqrt(Slowness(first) * Slowness(last));
        var runKm = Length(start.Point, end.Point);
        var fresnelKm = Math.Sqrt(2 * Math.Max(arrival.VelocityIntegralKm2S - runKm / p, 0) / omega) / Math.Max(Math.Cos(start.IncidenceRad), 0.01);
        var obliquity = Math.Sqrt(Math.Max(Math.Abs(Math.Cos(path.TakeOffRad) * Math.Cos(path.EmergenceRad)), 0.01));
        return coupling / (2 * Grazing) * sourceKmS
            / (obliquity * Math.Sqrt(p * arrival.VelocityIntegralKm2S) * Math.Pow(double.Hypot(runKm, Math.Max(fresnelKm, 1 / (p * omega))), 1.5));
    }

    private Complex Coefficient(RayEvent meeting)
    {
        var point = path.Points[meeting.Point];
        var near = MaterialAt(point, meeting.Layer);
        var isReflected = meeting.Kind == RayEventKind.Reflection;

        // Above the model is air; under its base is nothing known, so nothing reflects.
        var far = meeting.FarLayer >= 0 ? MaterialAt(point, meeting.FarLayer)
            : Math.Abs(point.DepthKm - model.Base.At(point.XKm)) < Math.Abs(point.DepthKm - model.Boundary(0).At(point.XKm)) ? near : null;
        var slowness = Math.Sin(meeting.IncidenceRad) / near.VelocityOf(meeting.ArrivesAsS);

        // The normal lies on one side or other of the arriving ray: the side for which the leaving ray obeys Snell's law.
        var (arriving, leaving) = meeting.Directions;
        double Mismatch(int sense) =>
            Math.Abs(Math.Sin(leaving - arriving + sense * meeting.IncidenceRad) - sense * slowness * (isReflected ? near : far!).VelocityOf(meeting.LeavesAsS));
        var boundary = new Zoeppritz(near, far, Mismatch(1) <= Mismatch(-1) ? slowness : -slowness);
        return isReflected ? boundary.Reflection(meeting.ArrivesAsS, meeting.LeavesAsS) : boundary.Transmission(meeting.ArrivesAsS, meeting.LeavesAsS);
    }

    private IEnumerable<Pulse> Received(ProfilePoint receiver, Material material)
    {
        var direction = Math.PI - path.EmergenceRad;
        var nearKm = 1e-4 * (model.XMaxKm - model.XMinKm);
        var belowTopKm = receiver.DepthKm - model.Boundary(0).At(receiver.XKm);
        double toTop = Math.Abs(End.DepthKm - model.Boundary(End.Layer).At(End.XKm)), toBottom = Math.Abs(End.DepthKm - model.Boundary(End.Layer + 1).At(End.XKm));
        var isAfloat = material.IsFluid && belowTopKm > 0
            && Math.Abs(receiver.DepthKm - model.Boundary(End.Layer + 1).At(receiver.XKm)) > Math.Min(nearKm, belowTopKm / 10);
        if (!isAfloat && Math.Min(toTop, toBottom) <= nearKm)
        {
            return [OnBoundary(direction, material, isTop: toTop < toBottom)];
        }

        // A hydrophone near the surface also hears each rising wave come back down.
        var direct = FreeField(arrival.TimeS, direction, material, End.IsS);
        var ghost = FreeField(arrival.TimeS - 2 * belowTopKm * Math.Cos(direction) / material.VpKmS, path.EmergenceRad, material, isS: false).Times(-1);
        return material.IsFluid && Math.Cos(direction) < 0 && belowTopKm < 0.05 * LengthKm ? [direct, ghost] : [direct];
    }

    private Pulse OnBoundary(double directionRad, Material material, bool isTop)
    {
        var line = model.Boundary(End.Layer + (isTop ? 0 : 1));
        var step = 1e-6 * (model.XMaxKm - model.XMinKm);
        var normal = (isTop ? Math.PI : 0) - Math.Atan((line.At(End.XKm + step) - line.At(End.XKm - step)) / (2 * step));
        var beyond = isTop ? Enumerable.Range(0, End.Layer).Reverse() : Enumerable.Range(End.Layer + 1, model.Layers.Count - End.Layer - 1);
        var far = beyond.Where(layer => model.Boundary(layer + 1).At(End.XKm) - model.Boundary(layer).At(End.XKm) > step)
            .Select(layer => MaterialAt(End, layer)).FirstOrDefault(isTop ? null : material);

        // A grazing wave and its reflection cancel. What is left is taken to arrive at the edge of its Fresnel zone.
        var steepest = Math.Sqrt(1 - 1 / (1 + Radians));
        var (along, across, pressure) = new Zoeppritz(
            material, far, Math.Clamp(Math.Sin(directionRad - normal), -steepest, steepest) / material.VelocityOf(End.IsS)).Motion(End.IsS);
        var (sin, cos) = Math.SinCos(normal);
        return new(arrival.TimeS, along * sin - across * cos, along * cos + across * sin, 1e6 * pressure);
    }

    // The P wave that rises from the source and follows this ray down, if the surface is near enough to be taken as level.
    private (double DelayS, Complex Strength)? SourceGhost(Material source)
    {
        var depthKm = Math.Max(0, path.Points[0].DepthKm - model.Boundary(0).At(path.Points[0].XKm));
        var (sin, cos) = Math.SinCos(path.TakeOffRad);
        return cos > 0 && depthKm < 0.05 * LengthKm
            ? (2 * depthKm * cos / source.VpKmS, new Zoeppritz(source, null, sin / source.VpKmS).Reflection(false, false))
            : null;
    }
}

using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>Rays that differ by one number.</summary>
internal abstract class RayBundle
{
    /// <summary>Rising values of the number, from which the search starts.</summary>
    public abstract double[] Seeds { get; }

    /// <summary>Rays closer than this in the number are not told apart.</summary>
    public abstract double Resolution { get; }

    public abstract Landing Shoot(double parameter, PathRecorder? recorder = null);

    public abstract double TakeOffRad(double parameter);

    public virtual RaySpreading? Spreading(double parameter, RayPath2D path) => null;

    public RayPath2D Path(double parameter)
    {
        var recorder = new PathRecorder();
        recorder.Points.Capacity = 96;
        var end = Shoot(parameter, recorder).End;
        return recorder.ToPath(TakeOffRad(parameter), Math.Atan2(end.Dx, -end.Dz));
    }
}

/// <summary>The rays that leave a point in every direction.</summary>
internal sealed class Fan(Shooter shooter, Placement source) : RayBundle
{
    // Steps of 2.5°, set off from the vertical and the horizontal, along which a ray might run on a cut or a boundary.
    private static readonly double[] Angles = Interpolation.Spaced(-Math.PI + 0.0123, Math.PI + 0.0123, 145);

    public override double[] Seeds => Angles;

    public override double Resolution => 2e-9;

    public override Landing Shoot(double parameter, PathRecorder? recorder = null) => shooter.Shoot(source, parameter, recorder);

    public override double TakeOffRad(double parameter) => parameter;

    /// <summary>Compares the ray with a close neighbour. Of the two neighbours the nearer is used, since the other may have crossed a corner.</summary>
    public override RaySpreading? Spreading(double parameter, RayPath2D path)
    {
        var end = path.Points[^1];
        var (step, other) = new[] { 1e-8, -1e-8 }.Select(step => (Step: step, Path: Path(parameter + step))).MinBy(next => Math.Abs(next.Path.Points[^1].XKm - end.XKm));
        if (other.Events.Count != path.Events.Count)
        {
            return null;
        }

        double Width(RayPoint own, RayPoint next, double angleRad) => ((next.XKm - own.XKm) * Math.Cos(angleRad) - (next.DepthKm - own.DepthKm) * Math.Sin(angleRad)) / step;
        var (caustics, leaving) = (0, 1.0);
        foreach (var (own, next) in path.Events.Zip(other.Events))
        {
            RayPoint here = path.Points[own.Point], there = other.Points[next.Point];

            // At a boundary under the source the tube has no width yet, and the sign of its width is rounding noise.
            if (here.TimeS < 1e-5 * end.TimeS)
            {
                leaving *= own.Kind == RayEventKind.Transmission ? 1 : -1;
                continue;
            }

            caustics += Width(here, there, own.Directions.ArrivingRad) * leaving < 0 ? 1 : 0;
            leaving = Width(here, there, own.Directions.LeavingRad);
        }

        var width = Width(end, other.Points[^1], Math.PI - path.EmergenceRad);
        return new((other.Points[^1].XKm - end.XKm) / step, Math.Abs(width), caustics + (width * leaving < 0 ? 1 : 0));
    }
}

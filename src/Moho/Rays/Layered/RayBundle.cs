using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>Rays that differ by one number.</summary>
internal abstract class RayBundle(Mesh mesh, Shooter shooter)
{
    /// <summary>Rising values of the number, from which the search starts.</summary>
    public abstract double[] Seeds { get; }

    /// <summary>Rays closer than this in the number are not told apart.</summary>
    public abstract double Resolution { get; }

    protected Shooter Shooter => shooter;

    public abstract double TakeOffRad(double parameter);

    public virtual RaySpreading? Spreading(double parameter, RayPath2D path) => null;

    /// <summary>Shoots a ray for each landing's <see cref="Landing.Parameter"/>. Many at once cost far less each than one alone.</summary>
    public void Shoot(Span<Landing> rays, PathRecorder[]? recorders = null)
    {
        for (var i = 0; i < rays.Length; i++)
        {
            rays[i] = Launch(rays[i].Parameter, recorders?[i]);
        }

        Volley.Fly(mesh, shooter, rays, recorders);
    }

    public Landing Shoot(double parameter, PathRecorder? recorder = null)
    {
        var ray = new Landing { Parameter = parameter };
        Shoot(new Span<Landing>(ref ray), recorder is null ? null : [recorder]);
        return ray;
    }

    public Landing[] Shoot(double[] parameters, PathRecorder[]? recorders = null)
    {
        var rays = new Landing[parameters.Length];
        for (var i = 0; i < rays.Length; i++)
        {
            rays[i].Parameter = parameters[i];
        }

        Shoot(rays.AsSpan(), recorders);
        return rays;
    }

    public RayPath2D[] Paths(double[] parameters)
    {
        var recorders = Array.ConvertAll(parameters, _ => new PathRecorder { Points = { Capacity = 96 } });
        var rays = Shoot(parameters, recorders);
        return [.. recorders.Select((recorder, i) => recorder.ToPath(TakeOffRad(parameters[i]), Math.Atan2(rays[i].End.Dx, -rays[i].End.Dz)))];
    }

    /// <summary>The ray as it sets out.</summary>
    protected abstract Landing Launch(double parameter, PathRecorder? recorder);
}

/// <summary>The rays that leave a point in every direction.</summary>
internal sealed class Fan(Mesh mesh, Shooter shooter, Placement source) : RayBundle(mesh, shooter)
{
    // Steps of 2.5°, set off from the vertical and the horizontal, along which a ray might run on a cut or a boundary.
    private static readonly double[] Angles = Interpolation.Spaced(-Math.PI + 0.0123, Math.PI + 0.0123, 145);
    private readonly int cell = mesh.Layers[source.Layer].IndexAt(source.XKm);

    public override double[] Seeds => Angles;

    public override double Resolution => 2e-9;

    public override double TakeOffRad(double parameter) => parameter;

    /// <summary>Compares the ray with a close neighbour. Of the two neighbours the nearer is used, since the other may have crossed a corner.</summary>
    public override RaySpreading? Spreading(double parameter, RayPath2D path)
    {
        var end = path.Points[^1];
        var beside = Paths([parameter + 1e-8, parameter - 1e-8]);
        var (step, other) = Math.Abs(beside[0].Points[^1].XKm - end.XKm) <= Math.Abs(beside[1].Points[^1].XKm - end.XKm) ? (1e-8, beside[0]) : (-1e-8, beside[1]);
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

    protected override Landing Launch(double parameter, PathRecorder? recorder)
    {
        var (sin, cos) = Math.SinCos(parameter);
        var ray = new RayState { X = source.XKm, Z = source.DepthKm, Dx = sin, Dz = cos, Layer = source.Layer, Cell = cell, IsS = Shooter.Converts(0) };
        recorder?.Points.Add(new(ray.X, ray.Z, 0, ray.Layer, ray.IsS));
        return new() { Parameter = parameter, End = ray, Rank = 2 * ray.Layer, IsLaunched = true };
    }
}

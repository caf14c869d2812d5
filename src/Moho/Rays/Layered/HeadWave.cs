using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>The rays that a head wave sheds as it runs one way along a boundary. Each is known by the x at which it leaves.</summary>
internal sealed class HeadWave : RayBundle
{
    private readonly Mesh mesh;
    private readonly Fan sinking;
    private readonly int boundary;
    private readonly int direction;
    private readonly List<Landing> starts = [];

    /// <summary>The cuts of every layer under the boundary, and the P and S times along the boundary up to each.</summary>
    private readonly double[] cuts;
    private readonly double[]?[] runTimes = new double[2][];

    public HeadWave(Mesh mesh, RayGroup group, Placement source, Target target, int direction)
        : base(mesh, new(mesh, group, target))
    {
        (this.mesh, this.direction, boundary) = (mesh, direction, group.Index + 1);
        sinking = new(mesh, new(mesh, new(PathKind.Turning, 0) { Conversions = group.Conversions }, new(boundary, double.NaN, Upward: false)), source);
        var last = mesh.Layers[boundary].Cells[^1];
        var layers = mesh.Layers.Skip(boundary).TakeWhile((_, i) => i == 0 || mesh.Layers[boundary + i - 1].Cells.Any(cell => cell.IsAbsent));
        cuts = [.. layers.SelectMany(layer => layer.Cells.Select(cell => cell.LeftKm)).Append(last.LeftKm + last.WidthKm).Distinct().Order()];
        var seeds = sinking.Shoot(sinking.Seeds);
        for (var i = 1; i < seeds.Length; i++)
        {
            FindStart(seeds[i - 1], seeds[i], 0);
        }

        Seeds = starts.Count == 0 ? []
            : direction > 0 ? Interpolation.Spaced(starts.Min(start => start.X), cuts[^1], 40)
            : Interpolation.Spaced(cuts[0], starts.Max(start => start.X), 40);
    }

    public override double[] Seeds { get; }

    public override double Resolution => 1e-7 * mesh.LengthKm;

    public override double TakeOffRad(double parameter) => StartFor(parameter).Parameter;

    protected override Landing Launch(double parameter, PathRecorder? recorder)
    {
        var start = StartFor(parameter);
        var (x, runsAsS) = (parameter, RunsAsS(start));
        int above = mesh.Present(boundary - 1, -1, x), below = mesh.Present(boundary, 1, x);
        var ray = start.End with { X = x, Z = mesh.BoundaryAt(boundary, x), TimeS = TimeAt(start, x), Meetings = start.End.Meetings + 2 };
        ray.IsS = runsAsS ^ Shooter.Converts(ray.Meetings);
        var sin = above < 0 || below < 0 ? 1 : RunSlowness(x, runsAsS) / mesh.Slowness(above, ray.IsS, x, ray.Z);
        if (sin >= 1 || !start.Arrived)
        {
            return new() { Parameter = parameter, End = ray, Rank = Landing.Reflected };
        }

        (ray.Layer, ray.Cell) = (above, mesh.Layers[above].IndexAt(x));
        var dip = Math.Atan(mesh.Layers[boundary].RoundedSlope(mesh.Layers[boundary].IndexAt(x), isTop: true, x, mesh.CornerKm));
        ray.MetCorner = Math.Abs(dip - Math.Atan(mesh.Layers[boundary].At(x).Top.Slope)) > 1e-6;
        (ray.Dx, ray.Dz) = Math.SinCos(Math.PI - direction * Math.Asin(sin) - dip);
        ray.VelocityIntegral += Math.Abs(x - start.X) / RunSlowness(x, runsAsS);
        if (recorder is not null)
        {
            RecordRun(start, x, recorder);
            recorder.Events.Add(new(RayEventKind.HeadWaveEnd, recorder.Points.Count - 1, below, above, runsAsS, ray.IsS, Math.PI / 2) { Directions = (direction * Math.PI / 2 - dip, ray.AngleRad) });
        }

        return new() { Parameter = parameter, End = ray, Rank = Landing.Reflected, HasRisen = true, IsLaunched = true };
    }

    private bool RunsAsS(in Landing start) => start.End.IsS ^ Shooter.Converts(start.End.Meetings + 1);

    private double RunSlowness(double xKm, bool isS) => mesh.Present(boundary, 1, xKm) is >= 0 and var layer ? mesh.Slowness(layer, isS, xKm, double.NegativeInfinity) : 1e3;

    /// <summary>Positive for a ray that meets the boundary beyond the critical angle, and for one that fails to reach it.</summary>
    private double Excess(in Landing ray) =>
        ray.Arrived ? direction * ray.Slope / double.Hypot(1, mesh.Layers[boundary].At(ray.X).Top.Slope) - RunSlowness(ray.X, RunsAsS(ray)) : 1;

    /// <summary>Bisects to each critical ray, or to the corner at which rays jump past the critical angle.</summary>
    private void FindStart(in Landing a, in Landing b, int depth)
    {
        if (Excess(a) < 0 == Excess(b) < 0)
        {
            return;
        }

        if (depth < 24)
        {
            var middle = sinking.Shoot((a.Parameter + b.Parameter) / 2);
            FindStart(a, middle, depth + 1);
            FindStart(middle, b, depth + 1);
        }
        else if (a.Arrived && b.Arrived)
        {
            starts.Add(Excess(a) < 0 ? a : b);
        }
    }

    private Landing StartFor(double xKm)
    {
        var (best, earliest) = (default(Landing), double.PositiveInfinity);
        foreach (var start in starts)
        {
            if (direction * (xKm - start.X) >= 0 && TimeAt(start, xKm) is var time && time < earliest)
            {
                (best, earliest) = (start, time);
            }
        }

        return best;
    }

    private double TimeAt(in Landing start, double xKm) => start.TimeS + Math.Abs(RunTime(xKm, RunsAsS(start)) - RunTime(start.X, RunsAsS(start)));

    private double RunTime(double xKm, bool isS)
    {
        var times = runTimes[isS ? 1 : 0];
        if (times is null)
        {
            runTimes[isS ? 1 : 0] = times = new double[cuts.Length];
            for (var i = 1; i < cuts.Length; i++)
            {
                times[i] = times[i - 1] + Stretch(cuts[i - 1], cuts[i], isS);
            }
        }

        var cut = Interpolation.Interval(cuts, xKm);
        return times[cut] + Stretch(cuts[cut], xKm, isS);
    }

    /// <summary>The time along a straight piece of the boundary, by two-point Gauss quadrature.</summary>
    private double Stretch(double fromKm, double toKm, bool isS)
    {
        double middle = (fromKm + toKm) / 2, spread = (toKm - fromKm) / Math.Sqrt(12);
        return (toKm - fromKm) * double.Hypot(1, mesh.Layers[boundary].At(middle).Top.Slope) * (RunSlowness(middle - spread, isS) + RunSlowness(middle + spread, isS)) / 2;
    }

    private void RecordRun(Landing start, double endKm, PathRecorder recorder)
    {
        sinking.Shoot(start.Parameter, recorder);
        var isS = RunsAsS(start);
        var along = direction * Math.PI / 2 - Math.Atan(mesh.Layers[boundary].At(start.X).Top.Slope);
        var incidence = Math.Asin(Math.Min(1, Math.Abs(Math.Cos(along - start.End.AngleRad))));
        recorder.Events.Add(new(RayEventKind.HeadWaveStart, recorder.Points.Count - 1, start.End.Layer, mesh.Present(boundary, 1, start.X), start.End.IsS, isS, incidence)
        {
            Directions = (start.End.AngleRad, along),
        });
        var passed = Array.FindAll(cuts, x => direction * (x - start.X) > 0 && direction * (endKm - x) > 0);
        for (var i = 0; i <= passed.Length; i++)
        {
            var x = i == passed.Length ? endKm : passed[direction > 0 ? i : ^(i + 1)];
            var layer = Math.Max(boundary, mesh.Present(boundary, 1, (x + recorder.Points[^1].XKm) / 2));
            recorder.Points.Add(new(x, mesh.BoundaryAt(boundary, x), TimeAt(start, x), layer, isS));
        }
    }
}

using System.Collections.Concurrent;
using Moho.Models;

namespace Moho.Tomography.Forward;

/// <summary>The two ends of a wanted ray, and the index of the reflector that it bounces from; -1 for a first arrival.</summary>
internal readonly record struct RayRequest(Place Source, Place Receiver, int Reflector = -1);

/// <summary>Times a fixed set of rays through one model after another, in parallel over sources.</summary>
internal sealed class GridTracer
{
    private readonly IReadOnlyList<RayRequest> requests;
    private readonly int[][] gathers;
    private readonly ConcurrentBag<Workspace> spare = [];

    public GridTracer(IReadOnlyList<RayRequest> requests)
    {
        this.requests = requests;
        gathers = [.. Enumerable.Range(0, requests.Count).GroupBy(i => requests[i] with { Receiver = default }).Select(gather => gather.ToArray()).OrderByDescending(gather => gather.Length)];
    }

    /// <summary>The time of each ray; NaN for a reflection with an end beneath its reflector.</summary>
    /// <param name="makeObserver">Gives each thread something to show its rays to, with their indices. A ray is valid only during the call.</param>
    public double[] Trace(GridModel model, Func<Action<int, GridRay>>? makeObserver = null, CancellationToken cancellation = default)
    {
        var whole = Medium.Of(model);
        var above = model.Reflectors.Select(reflector => Medium.Above(model, reflector.Depth)).ToArray();
        var times = new double[requests.Count];
        Threads.For(gathers.Length, () => makeObserver?.Invoke(), (index, observe) =>
        {
            var workspace = spare.TryTake(out var used) ? used : new();
            var reflector = requests[gathers[index][0]].Reflector;
            TraceGather(gathers[index], reflector < 0 ? whole : above[reflector], workspace, times, observe);
            spare.Add(workspace);
        }, cancellation);
        return times;
    }

    private static bool IsUnderFloor(Medium medium, Place place) => medium.Floor is not null && place.Z > medium.TopAt(place.X) + medium.FloorAt(medium.CellAt(place));

    /// <summary>Replaces the ray by the straight one through the water where that is earlier.</summary>
    private static double PreferDirectWave(GridRay ray, RayRequest request, double time)
    {
        var medium = ray.Medium;
        bool IsWet(Place place) => place.Z >= 0 && place.Z <= medium.TopAt(place.X) + 0.1 * medium.Below.Nodes[1];
        var direct = medium.WaterSlowness * request.Source.DistanceTo(request.Receiver.X, request.Receiver.Z);
        if (!(direct < time) || !IsWet(request.Source) || !IsWet(request.Receiver) || !(medium.IsInWater(request.Source) || medium.IsInWater(request.Receiver)))
        {
            return time;
        }

        ray.Begin(medium, request.Receiver, Tether.InWater);
        ray.Add(request.Source.X, request.Source.Z, Tether.InWater);
        return ray.Time();
    }

    private void TraceGather(int[] gather, Medium medium, Workspace workspace, double[] times, Action<int, GridRay>? observe)
    {
        var source = requests[gather[0]].Source;
        var (fromX, toX) = (source.X, source.X);
        foreach (var index in gather)
        {
            (fromX, toX) = (Math.Min(fromX, requests[index].Receiver.X), Math.Max(toX, requests[index].Receiver.X));
        }

        // Rays stray beyond their ends by less than the depth of the grid.
        var margin = medium.Below.Last + (double.IsNaN(medium.WaterSlowness) ? 0 : medium.Top.Max());
        workspace.Incident.Radiate(medium, source, fromX - margin, toX + margin);
        var reflected = medium.Floor is null ? null : workspace.Reflected;
        reflected?.Reflect(workspace.Incident);
        var isSourceLost = IsUnderFloor(medium, source);
        foreach (var index in gather)
        {
            if (isSourceLost || IsUnderFloor(medium, requests[index].Receiver))
            {
                times[index] = double.NaN;
                continue;
            }

            RayFollower.Follow(workspace.Ray, requests[index].Receiver, workspace.Incident, reflected);
            workspace.Bender.Bend(workspace.Ray);
            var time = workspace.Ray.Time();
            times[index] = reflected is null ? PreferDirectWave(workspace.Ray, requests[index], time) : time;
            observe?.Invoke(index, workspace.Ray);
        }
    }

    private sealed class Workspace
    {
        public TimeField Incident { get; } = new();

        public TimeField Reflected { get; } = new();

        public GridRay Ray { get; } = new();

        public RayBender Bender { get; } = new();
    }
}

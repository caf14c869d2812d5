using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>
/// Follows many rays at once, giving the seat of each that ends to the next. One ray's step is a long chain of divisions that leaves
/// the processor idle, so each stage of it is run on several packs in turn, and their chains overlap.
/// </summary>
internal readonly ref struct Volley
{
    private const int MostSeats = 32;
    private const int SpareSteps = 3000;
    private readonly Mesh mesh;
    private readonly Shooter shooter;
    private readonly Span<Landing> rays;
    private readonly Span<RayPack> packs;
    private readonly Span<Seat> seats;

    private Volley(Mesh mesh, Shooter shooter, Span<Landing> rays, Span<RayPack> packs, Span<Seat> seats)
    {
        (this.mesh, this.shooter) = (mesh, shooter);
        this.rays = rays;
        this.packs = packs;
        this.seats = seats;
    }

    /// <summary>Carries each launched ray to its end.</summary>
    public static void Fly(Mesh mesh, Shooter shooter, Span<Landing> rays, PathRecorder[]? recorders)
    {
        var seats = Math.Min(MostSeats, rays.Length);
        new Volley(mesh, shooter, rays, stackalloc RayPack[PacksFor(seats)], stackalloc Seat[seats]).Run(recorders);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PacksFor(int seats) => (seats + Vector<double>.Count - 1) / Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LaneOf(int seat) => seat & (Vector<double>.Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref RayPack PackOf(int seat) => ref packs[(int)((uint)seat / (uint)Vector<double>.Count)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(PathRecorder[]? recorders)
    {
        for (int next = 0, taken = 0; next < rays.Length || taken > 0;)
        {
            for (; taken < seats.Length && next < rays.Length; next++)
            {
                if (rays[next].IsLaunched && shooter.MayGoOn(rays[next]))
                {
                    Place(taken++, next);
                }
            }

            Step(packs[..PacksFor(taken)]);

            // Going backwards, the last seat has had its turn by the time that it must fill a gap.
            for (var seat = taken - 1; seat >= 0; seat--)
            {
                if (!GoesOn(seat, recorders?[seats[seat].Ray]) && seat < --taken)
                {
                    var last = seats[taken];
                    Lift(taken);
                    Place(seat, last.Ray);
                    seats[seat] = last;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(Span<RayPack> busy)
    {
        foreach (ref var pack in busy)
        {
            pack.Measure(mesh.LengthKm);
        }

        foreach (ref var pack in busy)
        {
            pack.Curve();
        }

        foreach (ref var pack in busy)
        {
            pack.StopAtSides();
            if (shooter.Target.Boundary < 0)
            {
                pack.StopAtLevel(shooter.Target.Upward ? 1 : -1);
            }

            if (shooter.Reflector is { } reflector)
            {
                pack.StopAtReflector(reflector);
            }
        }

        foreach (ref var pack in busy)
        {
            pack.Advance();
        }
    }

    /// <summary>Deals with what ended a ray's step. False if that ends the ray, as it does one that is trapped in a layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool GoesOn(int index, PathRecorder? recorder)
    {
        ref var seat = ref seats[index];
        ref var pack = ref PackOf(index);
        var (lane, stop) = (LaneOf(index), pack.StopOf(LaneOf(index)));
        if (recorder is not null)
        {
            pack.Record(lane, recorder.Points, seat.Layer, rays[seat.Ray].End.IsS);
        }

        if (--seat.StepsLeft > 0 && stop is Stop.Left or Stop.Right)
        {
            var (cells, next) = (mesh.Layers[seat.Layer].Cells, seat.Cell + 2 * (stop - Stop.Left) - 1);
            if ((uint)next < cells.Length && !cells[next].IsAbsent && shooter.IsInReach(pack.XOf(lane)))
            {
                pack.Enter(lane, cells[seat.Cell = next]);
                return true;
            }
        }
        else if (seat.StepsLeft > 0 && stop == Stop.None)
        {
            return true;
        }

        Lift(index);
        if (!shooter.Meet(ref rays[seat.Ray], stop, recorder) || !shooter.MayGoOn(rays[seat.Ray]))
        {
            return false;
        }

        Place(index, seat.Ray);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(int seat, int index)
    {
        ref readonly var ray = ref rays[index];
        var layer = mesh.Layers[ray.End.Layer];
        seats[seat] = new() { Ray = index, Layer = ray.End.Layer, Cell = ray.End.Cell, StepsLeft = 2 * layer.Cells.Length + SpareSteps };
        PackOf(seat).Seat(LaneOf(seat), ray.End, layer.Ratio(ray.End.IsS), shooter.IsComplete(ray) ? shooter.Target.LevelKm : double.NaN, ray.Rank != Landing.Reflected);
        PackOf(seat).Enter(LaneOf(seat), layer.Cells[ray.End.Cell]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lift(int seat)
    {
        ref var ray = ref rays[seats[seat].Ray].End;
        PackOf(seat).Unseat(LaneOf(seat), ref ray);
        ray.Cell = seats[seat].Cell;
    }

    private struct Seat
    {
        public int Ray;
        public int Layer;
        public int Cell;
        public int StepsLeft;
    }
}

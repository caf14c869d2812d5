using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>
/// Finds the rays of a family that land at receivers. It first subdivides the family until neighbouring rays land close together and
/// the edges of every branch are known, spending rays only near receivers; then it homes in wherever two neighbours flank a receiver.
/// Both work in rounds, so that the rays of a round can be shot together.
/// </summary>
/// <param name="firstRank">For reflections, the rank of a ray in the reflector's layer.</param>
internal sealed class RaySearch(RayBundle family, List<Audience> audiences, int firstRank, Placement source)
{
    private const double Unknown = double.PositiveInfinity;

    // A ray's end may run this many times further than it last moved, since near a grazing ray it moves as a square root.
    private const double Surprise = 5;

    // The lists are large enough for their garbage to cost as much as the search's bookkeeping.
    [ThreadStatic]
    private static SearchLists? spare;

    private readonly Audience[] wanted = [.. audiences];
    private readonly double farthestKm = Farthest(audiences);
    private readonly double resolution = family.Resolution;
    private readonly SearchLists work = spare ??= new();

    public void Run()
    {
        work.Clear();
        foreach (var seed in family.Seeds)
        {
            var ray = work.Add(seed, work.Count - 1);
            if (ray > 0)
            {
                work.Unexplored.Add(new(ray - 1, ray, Unknown, Unknown));
            }
        }

        Shoot(0);
        work.Stretches.Add(new(0, Math.Max(0, work.Count - 1), Unknown, Unknown));

        // Homing in can uncover further edges, which must be explored in their turn.
        for (var isFirst = true; work.Unexplored.Count > 0; isFirst = false)
        {
            while (work.Unexplored.Count > 0)
            {
                Explore();
            }

            Pair(isFirst);
            while (work.Pairs.Count > 0)
            {
                Home();
            }
        }
    }

    private static double Farthest(List<Audience> audiences)
    {
        var farthest = 0.0;
        foreach (var audience in audiences)
        {
            farthest = Math.Max(farthest, Math.Max(audience.Queries[0].ToleranceKm, audience.Queries[^1].ToleranceKm) / SourceTrace.Tolerance);
        }

        return farthest;
    }

    private static bool Alike(in Landing a, in Landing b) => a.Arrived == b.Arrived && a.Escaped == b.Escaped && a.Rank == b.Rank;

    private static double Apart(in Landing a, in Landing b) => Math.Abs(a.X - b.X) + (a.Arrived ? 0 : Math.Abs(a.End.Z - b.End.Z));

    /// <summary>The time at x by Hermite's cubic through two rays, and a bound on its error.</summary>
    private static (double TimeS, double DoubtS) Between(in Landing a, in Landing b, double xKm)
    {
        var width = b.X - a.X;
        var f = Math.Abs(width) > 0 ? Math.Clamp((xKm - a.X) / width, 0, 1) : 0;
        double early = a.Slope * width - (b.TimeS - a.TimeS), late = b.Slope * width - (b.TimeS - a.TimeS);
        return (double.Lerp(a.TimeS, b.TimeS, f) + f * (1 - f) * ((1 - f) * early - f * late), (Math.Abs(early) + Math.Abs(late)) / 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Audience? AudienceOf(in Landing ray)
    {
        foreach (var audience in wanted)
        {
            if (audience.Rank == ray.Rank)
            {
                return audience;
            }
        }

        return null;
    }

    private void Shoot(int from) => family.Shoot(work.Rays.AsSpan(from, work.Count - from));

    /// <summary>Halves each interval that may hide something.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Explore()
    {
        var first = work.Count;
        foreach (ref readonly var gap in work.Unexplored.Drain())
        {
            ref readonly Landing a = ref work.Rays[gap.A], b = ref work.Rays[gap.B];
            if (b.Parameter - a.Parameter > resolution && (MayHideBranch(a, b) || IsUnsettled(a, b, gap.MoveA) || IsUnsettled(b, a, gap.MoveB)))
            {
                work.Add((a.Parameter + b.Parameter) / 2, gap.A);
                work.Split.Add(gap);
            }
        }

        Shoot(first);
        foreach (ref readonly var gap in work.Split.Drain())
        {
            ref readonly Landing a = ref work.Rays[gap.A], b = ref work.Rays[gap.B], middle = ref work.Rays[first];
            work.Unexplored.Add(new(gap.A, first, gap.MoveA / 2, Alike(middle, b) ? Apart(middle, b) : Unknown));
            work.Unexplored.Add(new(first++, gap.B, Alike(a, middle) ? Apart(a, middle) : Unknown, gap.MoveB / 2));
        }
    }

    /// <summary>Walks the stretches just explored, and lists the neighbours that may flank a receiver.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pair(bool isFirst)
    {
        foreach (ref readonly var stretch in work.Stretches.Drain())
        {
            for (int a = stretch.A, lastArrived = isFirst ? -1 : a; a != stretch.B; a = work.Next[a])
            {
                var b = work.Next[a];
                if (work.Rays[b].Arrived && AudienceOf(work.Rays[b]) is { } audience)
                {
                    // A lone ray between two edges can still land at a receiver, and a few blocked rays leave only a narrow shadow.
                    var isLone = !Alike(work.Rays[a], work.Rays[b]);
                    work.Pairs.Add(new(isLone ? b : a, b, Unknown, Unknown));
                    if (isLone && lastArrived >= 0)
                    {
                        BridgeAll(work.Rays[lastArrived], work.Rays[b], audience);
                    }

                    lastArrived = b;
                }
            }
        }
    }

    private bool MayHideBranch(in Landing a, in Landing b)
    {
        var (low, high) = (Math.Min(a.Rank, b.Rank), Math.Max(a.Rank, b.Rank));
        if (wanted[0].Rank == Landing.Reflected)
        {
            // Two rays that both miss a reflector may pass on either side of it.
            return high < Landing.Reflected && high >= firstRank && Apart(a, b) > farthestKm / 50 && b.Parameter - a.Parameter > 1e-3;
        }

        foreach (var audience in wanted)
        {
            if (audience.Rank > low && audience.Rank < high)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsUnsettled(in Landing ray, in Landing other, double moveKm)
    {
        if (AudienceOf(ray) is not { } audience)
        {
            return false;
        }

        var distance = Math.Abs(ray.X - source.XKm);
        var spacing = 0.05 * distance + 0.01 * farthestKm + 1e-3 * Math.Abs(ray.End.Z - source.DepthKm);
        var apart = Apart(ray, other);
        if (ray.Escaped)
        {
            return !other.Escaped && !other.Arrived && other.Rank <= ray.Rank && apart > spacing && audience.AnyBetween(Math.Min(ray.X, source.XKm), Math.Max(ray.X, source.XKm));
        }

        if (!ray.Arrived)
        {
            return moveKm > spacing && (apart > spacing || !Alike(ray, other)) && Math.Abs(ray.Parameter - other.Parameter) > 300 * resolution
                && audience.AnyBetween(ray.X - Surprise * moveKm - apart, ray.X + Surprise * moveKm + apart);
        }

        if (!Alike(ray, other))
        {
            return moveKm > 2e-4 * distance + 1e-6 * farthestKm && audience.AnyBetween(ray.X - Surprise * moveKm, ray.X + Surprise * moveKm);
        }

        // Where time does not change as the slopes say it should, the branch folds back between the two rays.
        var isFolded = Math.Abs(other.TimeS - ray.TimeS - (ray.Slope + other.Slope) * (other.X - ray.X) / 2) > 1e-4 * ray.TimeS;
        var reach = Math.Min(apart + spacing, Surprise * moveKm);
        return (apart > spacing || isFolded) && moveKm > spacing / 4 && audience.AnyBetween(Math.Min(ray.X, other.X) - reach, Math.Max(ray.X, other.X) + reach);
    }

    /// <summary>Serves the receivers between each pair of rays. Where that needs another ray, it is aimed at one of them and splits the pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Home()
    {
        var first = work.Count;
        foreach (ref readonly var gap in work.Pairs.Drain())
        {
            ref readonly Landing a = ref work.Rays[gap.A], b = ref work.Rays[gap.B];
            if (Unserved(a, b) is var aim && !double.IsNaN(aim))
            {
                var fraction = gap.Bisects ? 0.5 : double.MinNative(double.MaxNative((aim - a.X) / (b.X - a.X), 0.02), 0.98);
                work.Add(double.Lerp(a.Parameter, b.Parameter, fraction), gap.A);
                work.Split.Add(gap with { Fraction = fraction });
            }
        }

        Shoot(first);
        foreach (ref readonly var gap in work.Split.Drain())
        {
            ref readonly Landing a = ref work.Rays[gap.A], b = ref work.Rays[gap.B], middle = ref work.Rays[first];
            var (fraction, isAlike) = (gap.Fraction, Alike(middle, a));
            var odds = fraction / (1 - fraction);

            // A shot that lands far from its aim shows a jump in the interval, which bisection closes on faster.
            var isPoor = Math.Abs(middle.X - double.Lerp(a.X, b.X, fraction)) > 0.4 * Math.Min(fraction, 1 - fraction) * Math.Abs(b.X - a.X);
            var halves = isAlike ? work.Pairs : work.Unexplored;
            halves.Add(new(gap.A, first, gap.MoveA * fraction, isAlike ? Apart(middle, b) * odds : Unknown) { Bisects = isPoor });
            halves.Add(new(first++, gap.B, isAlike ? Apart(a, middle) / odds : Unknown, gap.MoveB * (1 - fraction)) { Bisects = isPoor });
            if (!isAlike)
            {
                work.Stretches.Add(gap);
            }
        }
    }

    /// <summary>Serves the receivers that two rays can, and gives the x of the most central one left; NaN if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Unserved(in Landing a, in Landing b)
    {
        var (low, high) = (double.MinNative(a.X, b.X), double.MaxNative(a.X, b.X));
        var (audience, slack, aim) = (AudienceOf(a)!, SourceTrace.Tolerance * farthestKm * 1.01, double.NaN);
        for (var i = audience.From(low - slack); i < audience.Queries.Length && audience.Queries[i].X <= high + slack; i++)
        {
            var query = audience.Queries[i];
            if (!Serve(query, a, b, audience.Group) && !(Math.Abs(aim - (low + high) / 2) < Math.Abs(query.X - (low + high) / 2)))
            {
                aim = query.X;
            }
        }

        return aim;
    }

    /// <summary>False if the receiver needs another ray between these two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Serve(Query query, in Landing a, in Landing b, RayGroup group)
    {
        double toA = Math.Abs(query.X - a.X), toB = Math.Abs(query.X - b.X);
        ref readonly var nearer = ref toA < toB ? ref a : ref b;
        if (Math.Min(toA, toB) <= query.ToleranceKm)
        {
            query.Offer(nearer.TimeS + nearer.Slope * (query.X - nearer.X), family, group, nearer, isBridged: false);
            return true;
        }

        if (query.X < a.X == query.X < b.X)
        {
            return true;
        }

        var (time, doubt) = Between(a, b, query.X);
        if (time - doubt > query.DeadlineS)
        {
            query.Note(group);
            return true;
        }

        if (b.Parameter - a.Parameter > resolution)
        {
            return false;
        }

        Bridge(query, a, b, group);
        return true;
    }

    private void BridgeAll(in Landing a, in Landing b, Audience audience)
    {
        for (var i = audience.From(Math.Min(a.X, b.X)); Alike(a, b) && i < audience.Queries.Length && audience.Queries[i].X < Math.Max(a.X, b.X); i++)
        {
            Bridge(audience.Queries[i], a, b, audience.Group);
        }
    }

    /// <summary>Two rays that part at a corner flank the wave diffracted from it, whose time runs smoothly from one to the other.</summary>
    private void Bridge(Query query, in Landing a, in Landing b, RayGroup group)
    {
        var (time, doubt) = Between(a, b, query.X);
        var width = b.X - a.X;
        var mismatch = Math.Abs(b.TimeS - a.TimeS - (a.Slope + b.Slope) * width / 2);
        if (doubt + 3 * mismatch < 2e-3 * time && Math.Abs(width) < 0.15 * Math.Abs(query.X - source.XKm) + 0.005 * farthestKm)
        {
            query.Offer(time, family, group, Math.Abs(query.X - a.X) < Math.Abs(query.X - b.X) ? a : b, isBridged: true);
        }
    }
}

namespace Moho.Rays.Layered;

/// <summary>Traces from one source: groups the receivers by the line that they lie on, searches each family of rays once, and fills the shadows.</summary>
internal sealed class SourceTrace(Mesh mesh, Placement source, TraceOptions options, CancellationToken cancellation)
{
    private int pathsOffered;

    /// <summary>How near a ray must land, as a fraction of the distance. The rest is made up with the known slope of the times.</summary>
    public const double Tolerance = 3e-4;

    // A receiver this near a boundary, as a fraction of its distance, is served from the boundary with an error under 1e-5 of the time.
    private const double NearBoundary = 0.003;

    private readonly Bender bender = new(mesh);

    /// <summary>The boundary or level from which a receiver is served.</summary>
    public static Target LineOf(Mesh mesh, Placement source, Placement receiver)
    {
        var near = Math.Min(NearBoundary * Math.Abs(receiver.XKm - source.XKm), 1e-4 * mesh.LengthKm) + 1e-8 * mesh.LengthKm;
        ref readonly var cell = ref mesh.Layers[receiver.Layer].At(receiver.XKm);
        double under = receiver.DepthKm - cell.TopAt(receiver.XKm), over = cell.BottomAt(receiver.XKm) - receiver.DepthKm;
        return under <= near && mesh.Present(receiver.Layer - 1, -1, receiver.XKm) < 0 ? new(0, double.NaN, true)
            : over <= near ? new(receiver.Layer + 1, double.NaN, true)
            : new(-1, receiver.DepthKm, true);
    }

    public Query Ask(Placement receiver, PhaseDefinition phase, bool keepsBranches) =>
        new(receiver, phase, Tolerance * Math.Max(Math.Abs(receiver.XKm - source.XKm), Math.Abs(receiver.DepthKm - source.DepthKm)) + 1e-9 * mesh.LengthKm, keepsBranches);

    public void Search(List<Query> queries)
    {
        foreach (var row in Sorted(queries))
        {
            var wanted = row.Phases.Select(Audience.InOrder).SelectMany(same => same[0].Phase.Groups.Select(group => new Audience(group, same)));
            foreach (var fan in wanted.GroupBy(audience => audience.Group.FanKey))
            {
                cancellation.ThrowIfCancellationRequested();
                var audiences = Audience.Merged(fan);
                var group = audiences[0].Group;
                foreach (var family in Families(group, row.Line, audiences))
                {
                    new RaySearch(family, audiences, group.Kind == PathKind.Reflected ? 2 * group.Index : 0, source).Run();
                }
            }
        }

        if (options.Paths || options.Spreading)
        {
            FindPaths(queries);
        }
    }

    public Arrival2D Earliest(Query query)
    {
        var arrival = query.Best is { } hit ? Describe(query, hit) : null;
        if (arrival is null || query.Phase.LeastTime)
        {
            // Deep layers go first: where they are in reach they mostly win, and the rest are then given up sooner.
            for (var i = query.Phase.Groups.Count - 1; i >= 0; i--)
            {
                var group = query.Phase.Groups[i];
                arrival = (NeedsBending(query, group) ? Bend(query, group, arrival?.TimeS * (1 - 1e-4) ?? double.PositiveInfinity) : null) ?? arrival;
            }
        }

        return arrival ?? Arrival2D.Lost("no path of this kind joins the two sites: one lies under the phase's layer, the layer is absent, or an S wave would cross a fluid");
    }

    /// <summary>The earliest arrival, and any later rays that were kept.</summary>
    public IReadOnlyList<Arrival2D> Branches(Query query)
    {
        var earliest = Earliest(query);
        List<Arrival2D> rays = [.. (query.Branches ?? []).OrderBy(hit => hit.TimeS).Select(hit => Describe(query, hit))];
        return rays.Count > 0 && earliest.Status == ArrivalStatus.Ray ? rays : [earliest, .. rays];
    }

    private bool WantsNextPath() => options.Spreading || (options.Paths && pathsOffered++ % options.PathStride == 0);

    /// <summary>Shoots the chosen rays again, a family at a time, and keeps their paths.</summary>
    private void FindPaths(List<Query> queries)
    {
        var hits = queries.SelectMany(query => (query.Branches ?? []).Prepend(query.Best)).OfType<Hit>().Where(_ => WantsNextPath());
        foreach (var family in hits.GroupBy(hit => hit.Family))
        {
            cancellation.ThrowIfCancellationRequested();
            var (paths, next) = (family.Key.Paths([.. family.Select(hit => hit.Parameter)]), 0);
            foreach (var hit in family)
            {
                hit.Path = paths[next++];
            }
        }
    }

    private Arrival2D Describe(Query query, Hit hit)
    {
        var receiver = query.Receiver;
        var path = hit.Path;
        var line = LineOf(mesh, source, receiver);
        var below = line.Boundary < 0 ? 0 : receiver.DepthKm - mesh.BoundaryAt(line.Boundary, receiver.XKm);
        var extra = (hit.IsRising ? -below : below) + receiver.HeightKm;
        var time = hit.TimeS + (Math.Abs(extra) > 1e-9 * mesh.LengthKm ? extra * Vertical(receiver, hit.IsS, hit.Slope) : 0);
        return new(time + (source.HeightKm > 0 ? SourceDelay(hit.Group, hit.Family.TakeOffRad(hit.Parameter)) : 0), hit.IsBridged ? ArrivalStatus.Diffracted : ArrivalStatus.Ray)
        {
            Group = hit.Group,
            ViaCorner = hit.MetCorner && !hit.IsBridged,
            Path = path,
            Spreading = options.Spreading && !hit.IsBridged ? hit.Family.Spreading(hit.Parameter, path!) : null,
            VelocityIntegralKm2S = hit.VelocityIntegral,
        };
    }

    /// <summary>Layers with no jump between them are one to a turning ray, and a turning path may hug the top of its layer, so it covers the head wave there.</summary>
    private bool NeedsBending(Query query, RayGroup group)
    {
        int Stack(RayGroup member) => member.Kind == PathKind.Turning && mesh.Model.Layers[member.Index].TopVelocity is null ? Stack(member with { Index = member.Index - 1 }) : member.Index;
        return query.Reached?.Exists(known => known.Kind == group.Kind && Stack(known) == Stack(group)) != true
            && !(group.Kind == PathKind.Head && query.Phase.Groups.Any(other => other.Kind == PathKind.Turning && other.Index == group.Index + 1));
    }

    /// <summary>The queries by the line that they lie on, and then by phase.</summary>
    private List<Row> Sorted(List<Query> queries)
    {
        var (rows, byLine) = (new List<Row>(), new Dictionary<Target, Row>());
        var (row, same) = ((Row?)null, (List<Query>?)null);
        foreach (var query in queries)
        {
            // Neighbours in the list nearly always share both, which saves looking either up.
            var line = LineOf(mesh, source, query.Receiver);
            if (row is null || !row.Line.Equals(line))
            {
                if (!byLine.TryGetValue(line, out row))
                {
                    rows.Add(byLine[line] = row = new(line));
                }

                same = null;
            }

            if (!ReferenceEquals(same?[0].Phase, query.Phase))
            {
                same = row.ListFor(query.Phase);
            }

            same!.Add(query);
        }

        return rows;
    }

    private IEnumerable<RayBundle> Families(RayGroup group, Target line, List<Audience> audiences)
    {
        var (left, right, shallowestRank, deepestRank) = (source.XKm, source.XKm, int.MaxValue, 0);
        foreach (var audience in audiences)
        {
            (left, right) = (Math.Min(left, audience.Queries[0].X), Math.Max(right, audience.Queries[^1].X));
            (shallowestRank, deepestRank) = (Math.Min(shallowestRank, audience.Rank), Math.Max(deepestRank, audience.Rank));
        }

        // A dipping reflector returns rays from well outside the spread.
        var deepest = group switch { { Kind: PathKind.Turning, Bounces: [] } => 0, { Kind: PathKind.Reflected } => group.Index + 1, _ => mesh.Layers.Length };
        var depth = mesh.BoundaryAt(deepest, source.XKm) - mesh.BoundaryAt(0, source.XKm);
        var margin = 0.05 * (right - left) + 0.01 * mesh.LengthKm + depth * (1 + group.Bounces.Count);
        var mayArriveFromAbove = line.Boundary != 0 && (group.Bounces is [.., < 0] || (group.Kind == PathKind.Turning && (line.Boundary < 0 || shallowestRank < 2 * line.Boundary)));
        foreach (var target in mayArriveFromAbove ? [line, line with { Upward = false }] : new[] { line })
        {
            if (group.Kind != PathKind.Head)
            {
                yield return new Fan(mesh, new(mesh, group, target) { NeedsLayer = mesh.Model.UsesRayinvrRules, Reach = (left - margin, right + margin), HighestRank = deepestRank }, source);
            }
            else if (source.Layer <= group.Index && mesh.Layers[group.Index].FastestKmS + mesh.Layers[group.Index + 1].FastestKmS > 0)
            {
                yield return new HeadWave(mesh, group, source, target, 1);
                yield return new HeadWave(mesh, group, source, target, -1);
            }
        }
    }

    private Arrival2D? Bend(Query query, RayGroup group, double deadlineS)
    {
        var wantsPath = WantsNextPath();
        var receiver = query.Receiver;
        var fastest = mesh.FastestKmS(group.Kind is PathKind.Turning && group.Bounces.Count == 0 ? group.Index : mesh.Layers.Length - 1);
        if (Math.Abs(receiver.XKm - source.XKm) / fastest > deadlineS || Route.Of(mesh, group, source, receiver) is not { } route
            || (route.IsFarTooNear && double.IsFinite(deadlineS)) || bender.Bend(route, deadlineS, wantsPath) is not var (path, integral))
        {
            return null;
        }

        var end = path.Points[^1];
        var delay = receiver.HeightKm * Math.Abs(Math.Cos(path.EmergenceRad)) * mesh.Slowness(receiver.Layer, end.IsS, end.XKm, end.DepthKm);
        var time = end.TimeS + delay + SourceDelay(group, path.TakeOffRad);

        // The direct wave along a flat surface is a ray, though no fan can find it.
        var straight = double.Hypot(receiver.XKm - source.XKm, receiver.DepthKm - source.DepthKm) * mesh.Slowness(source.Layer, end.IsS, source.XKm, source.DepthKm);
        var isDirect = route.Legs.Count == 1 && Math.Abs(end.TimeS - straight) <= 1e-6 * straight;
        return time < deadlineS
            ? new(time, isDirect ? ArrivalStatus.Ray : ArrivalStatus.Diffracted) { Group = group, Path = wantsPath ? path : null, VelocityIntegralKm2S = integral }
            : null;
    }

    /// <summary>The time from a source above the top of the model down to it.</summary>
    private double SourceDelay(RayGroup group, double takeOffRad) =>
        source.HeightKm * Math.Abs(Math.Cos(takeOffRad)) * mesh.Slowness(source.Layer, group.Conversions is [0, ..], source.XKm, source.DepthKm);

    private double Vertical(Placement place, bool isS, double horizontalSlowness) =>
        Math.Sqrt(Math.Max(0, Math.Pow(mesh.Slowness(place.Layer, isS, place.XKm, place.DepthKm), 2) - horizontalSlowness * horizontalSlowness));

    /// <summary>The queries on one line, by phase.</summary>
    private sealed class Row(Target line)
    {
        public Target Line => line;

        public List<List<Query>> Phases { get; } = [];

        public List<Query> ListFor(PhaseDefinition phase)
        {
            var same = Phases.Find(known => ReferenceEquals(known[0].Phase, phase));
            if (same is null)
            {
                Phases.Add(same = []);
            }

            return same;
        }
    }
}

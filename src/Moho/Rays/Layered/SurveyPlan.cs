using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Rays.Layered;

/// <summary>A survey's picks sorted into gathers, ready to be traced through one model after another.</summary>
internal sealed class SurveyPlan
{
    // Up to this fraction, the gap between true and projected range is made up with the ray's own slowness. Beyond it the receiver is moved.
    private const double SmallDetour = 0.05;
    private readonly Survey survey;
    private readonly Request[] requests;
    private readonly List<int[]> gathers;
    private readonly double assumedUncertaintyS;

    public SurveyPlan(Survey survey, LayeredModel2D model, IReadOnlyList<PhaseDefinition>? phases)
    {
        this.survey = survey;
        var names = survey.Picks.PhaseNames();
        var meanings = names.Append(LayeredPhases.FirstArrival).Distinct(StringComparer.OrdinalIgnoreCase).ToDictionary(
            name => name, name => phases?.FirstOrDefault(phase => Phases.Same(phase.Name, name)) ?? LayeredPhases.TryFind(model, name, names), StringComparer.OrdinalIgnoreCase);
        foreach (var phase in meanings.Values.OfType<PhaseDefinition>())
        {
            LayeredPhases.Require(model, phase);
        }

        requests = new Request[survey.Picks.Count];
        var (last, lacksUncertainty) = ((Pick?)null, false);
        for (var i = 0; i < requests.Length; i++)
        {
            var pick = survey.Picks[i];
            var shot = pick.Shot == last?.Shot ? requests[i - 1].Shot : PointOf(survey.ShotOf(pick), model);
            var phase = last is not null && pick.Phase == last.Phase ? requests[i - 1].Phase : meanings[pick.Phase ?? LayeredPhases.FirstArrival];
            requests[i] = new(shot, PointOf(survey.StationOf(pick), model), phase, pick.RangeKm);
            (last, lacksUncertainty) = (pick, lacksUncertainty || !(pick.UncertaintyS > 0));
        }

        ChooseDirection(model);
        gathers = Gathers();
        assumedUncertaintyS = !lacksUncertainty ? 0
            : Statistics.Median(survey.Picks.Where(pick => pick.UncertaintyS > 0).Select(pick => pick.UncertaintyS!.Value).DefaultIfEmpty(survey.IsNearSurface ? 0.001 : 0.1));
    }

    public IReadOnlyList<Pick> Picks => survey.Picks;

    public IEnumerable<ProfilePoint> Sites => requests.SelectMany(request => new[] { request.Shot, request.Station });

    /// <summary>Where a site lies in a model. One on the sea bed is put on the model's own, which may be sampled differently.</summary>
    public static ProfilePoint PointOf(Site site, LayeredModel2D model)
    {
        var point = new ProfilePoint(site.XKm ?? double.NaN, site.DepthKm);
        var isOnBed = site is { WaterDepthKm: > 0, XKm: not null } && Math.Abs(point.DepthKm - site.WaterDepthKm.Value) < 1e-6 && LayeredPhases.IsWater(model, 0);
        return isOnBed && model.Boundary(1).At(point.XKm) is var bed && Math.Abs(bed - point.DepthKm) < 0.2 ? point with { DepthKm = bed } : point;
    }

    public double UncertaintyOf(int index) => Picks[index].UncertaintyS is > 0 and var given ? given : assumedUncertaintyS;

    public TracedPick Describe(int index, Arrival2D arrival) => new(Picks[index], requests[index].Shot, requests[index].Station, UncertaintyOf(index), arrival);

    public IEnumerable<Warning> Warnings(Mesh mesh)
    {
        if (assumedUncertaintyS > 0)
        {
            yield return new("assumed-uncertainty", $"Picks with no uncertainty are given {assumedUncertaintyS:G3} s. Add an uncertainty_s column, or use --error.");
        }

        var highest = 0.0;
        foreach (var request in requests)
        {
            highest = double.MaxNumber(highest, Math.Max(mesh.BoundaryAt(0, request.Shot.XKm) - request.Shot.DepthKm, mesh.BoundaryAt(0, request.Station.XKm) - request.Station.DepthKm));
        }

        if (highest > 5e-4 * mesh.LengthKm)
        {
            yield return new("sites-above-model", $"Sites lie up to {1000 * highest:0.#} m above the top of the model, and are delayed at its top velocity. Give the model their topography.");
        }
    }

    /// <summary>Hands each pick's arrival to a sink, of which each thread makes its own.</summary>
    public void Trace(Mesh mesh, TraceOptions options, Func<Action<int, Arrival2D>> makeSink, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var done = 0;
        Threads.For(gathers.Count, makeSink, (gather, sink) =>
        {
            TraceGather(mesh, gathers[gather], options, sink, cancellation);
            progress?.Report(new("Tracing", Interlocked.Increment(ref done) / (double)gathers.Count));
        }, cancellation);
    }

    /// <summary>Rays are shot from the stations if they are fewer than the shots, as at sea, and the phase allows it.</summary>
    private void ChooseDirection(LayeredModel2D model)
    {
        // A fan serves one source and one line of receivers. Counting stops at the limit, since the other direction has then won.
        int Fans(bool fromStation, int limit)
        {
            var (fans, last) = (new HashSet<Origin>(), (Origin?)null);
            for (var i = 0; i < requests.Length && fans.Count < limit; i++)
            {
                var (from, (x, depth)) = fromStation ? (requests[i].Station, requests[i].Shot) : (requests[i].Shot, requests[i].Station);
                var isOnSurface = !(depth - model.Boundary(0).At(x) > 1e-4 * (model.XMaxKm - model.XMinKm)) || Math.Abs(depth - model.Boundary(1).At(x)) < 0.01;
                if (last is null || last.Source != from || !last.LevelKm.Equals(isOnSurface ? double.NaN : depth))
                {
                    fans.Add(last = new(from, isOnSurface ? double.NaN : depth));
                }
            }

            return fans.Count;
        }

        if (Fans(fromStation: false, int.MaxValue) is var byShot && Fans(fromStation: true, byShot) < byShot)
        {
            for (var i = 0; i < requests.Length; i++)
            {
                requests[i] = requests[i] with { IsReversed = requests[i].Phase?.Groups.All(group => group.IsReversible) == true };
            }
        }
    }

    private List<int[]> Gathers()
    {
        var (bySource, current) = (new Dictionary<Origin, List<int>>(), new List<int>());
        for (var i = 0; i < requests.Length; i++)
        {
            if ((i == 0 || requests[i].Source != requests[i - 1].Source) && new Origin(requests[i].Source, 0) is var origin)
            {
                current = bySource.GetValueOrDefault(origin) ?? (bySource[origin] = []);
            }

            current.Add(i);
        }

        // The largest go first, so that the threads finish together.
        return [.. bySource.Values.Select(gather => gather.ToArray()).OrderByDescending(gather => gather.Length)];
    }

    private void TraceGather(Mesh mesh, int[] gather, TraceOptions options, Action<int, Arrival2D> sink, CancellationToken cancellation)
    {
        var source = requests[gather[0]].Source;
        var trace = mesh.Place(source) is { } origin ? new SourceTrace(mesh, origin, options, cancellation) : null;
        var queries = Array.ConvertAll(gather, i => requests[i] is { Phase: { Groups.Count: > 0 } phase } && Aim(mesh, requests[i]) is { } place ? trace?.Ask(place, phase, keepsBranches: false) : null);
        trace?.Search([.. queries.OfType<Query>()]);
        for (var k = 0; k < gather.Length; k++)
        {
            var request = requests[gather[k]];
            if (queries[k] is not { } query)
            {
                sink(gather[k], Arrival2D.Lost(WhyUntraceable(request)));
                continue;
            }

            // Distance over the integral of velocity is the ray's mean horizontal slowness.
            var arrival = trace!.Earliest(query);
            var distance = Math.Abs(query.X - source.XKm);
            var detour = request.RangeKm - distance;
            var isCrooked = Math.Abs(detour) > 1e-9 * mesh.LengthKm && arrival.VelocityIntegralKm2S > 0;
            sink(gather[k], isCrooked ? arrival with { TimeS = arrival.TimeS + detour * distance / arrival.VelocityIntegralKm2S } : arrival);
        }
    }

    private static string WhyUntraceable(Request request) =>
        request.Phase is not { Groups.Count: > 0 } ? "the phase has no ray group in this model. Define it with ivray in r.in, or in phases.csv"
        : double.IsNaN(request.Shot.XKm + request.Station.XKm) ? "a site has no position along the profile"
        : LayeredTracer.Outside;

    private static Placement? Aim(Mesh mesh, Request request)
    {
        var (source, receiver) = (request.Source, request.IsReversed ? request.Shot : request.Station);
        var along = receiver.XKm - source.XKm;
        var place = mesh.Place(receiver);
        if (place is not { } own || !(Math.Abs(request.RangeKm - Math.Abs(along)) > SmallDetour * request.RangeKm))
        {
            return place;
        }

        // The receiver keeps its height over the bed of a sea, or its depth under the surface.
        var x = Math.Clamp(source.XKm + Math.CopySign(request.RangeKm, along), mesh.Model.XMinKm, mesh.Model.XMaxKm);
        var boundary = LayeredPhases.IsWater(mesh.Model, 0) && own.DepthKm > (mesh.BoundaryAt(0, own.XKm) + mesh.BoundaryAt(1, own.XKm)) / 2 ? 1 : 0;
        return mesh.Place(new(x, receiver.DepthKm + mesh.BoundaryAt(boundary, x) - mesh.BoundaryAt(boundary, own.XKm))) ?? place;
    }

    private sealed record Origin(ProfilePoint Source, double LevelKm);

    private readonly record struct Request(ProfilePoint Shot, ProfilePoint Station, PhaseDefinition? Phase, double RangeKm)
    {
        public bool IsReversed { get; init; }

        public ProfilePoint Source => IsReversed ? Station : Shot;
    }
}

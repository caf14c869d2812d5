using Moho.Models;
using Moho.Rays.Layered;
using Moho.Synthetics.RayTheory;
using Moho.Waveforms;

namespace Moho.Synthetics;

public sealed record RaySyntheticOptions : SyntheticOptions
{
    /// <summary>By default every direct, turning, head and once-reflected P wave.</summary>
    public IReadOnlyList<PhaseDefinition>? Phases { get; init; }
}

/// <summary>One of the arrivals that make up a trace.</summary>
/// <param name="Receiver">The index of the receiver, as given.</param>
/// <param name="IsRough">Ray theory gives no amplitude here, as in a shadow, so only its order of size is meant.</param>
public sealed record SyntheticArrival(int Receiver, string Phase, double OffsetKm, double TimeS, bool IsRough);

/// <summary>A gather, with a trace for each component and receiver in that order, and the arrivals in it.</summary>
public sealed record RayGather(Gather Gather, IReadOnlyList<SyntheticArrival> Arrivals);

/// <summary>Ray-theory seismograms of an explosion in a layered model that varies along the line.</summary>
public static class RaySynthetics
{
    /// <summary>Places the shot and receivers at the options' depths below the top of the model.</summary>
    public static RayGather Compute(
        LayeredModel2D model, double shotXKm, IReadOnlyList<double> receiversXKm, RaySyntheticOptions? options = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        Compute(model, [.. receiversXKm.Select(x => Place(model, shotXKm, x, options ?? new()))], options, progress, cancellation);

    /// <summary>The same through flat layers, for comparison with <see cref="Reflectivity"/>.</summary>
    public static RayGather Compute(
        LayeredModel1D model, IReadOnlyList<double> offsetsKm, RaySyntheticOptions? options = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        Compute(SectionOf(model, offsetsKm), 0, offsetsKm, options, progress, cancellation);

    /// <summary>For any pairs of places, such as the many shots of one station. The options' depths are not used.</summary>
    public static RayGather Compute(
        LayeredModel2D model, IReadOnlyList<(ProfilePoint Shot, ProfilePoint Receiver)> pairs, RaySyntheticOptions? options = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        double[] offsetsKm = [.. pairs.Select(pair => pair.Receiver.XKm - pair.Shot.XKm)];
        Recording.Check(options, offsetsKm);
        var tracer = new LayeredTracer(model);
        Check(tracer, pairs, options);
        var found = Search(tracer, pairs, options.Phases ?? Primaries(model), progress, cancellation);
        if (options.Phases is null)
        {
            Array.ForEach(found, DropLateDiffractions);
        }

        // A reduced section ends after the first arrivals and the deepest reflection, and does not wait for slow waves in the cover.
        bool SetsWindow(Arrival2D ray, double firstS) =>
            options is not { Phases: null, ReductionKmS: > 0 } || ray.TimeS == firstS || ray.Group!.Index >= model.Layers.Count - 2;
        var reduced = found.SelectMany((list, i) => list.Where(ray => SetsWindow(ray.Arrival, list.Min(other => other.Arrival.TimeS)))
            .Select(ray => ray.Arrival.TimeS - Recording.Reduction(options, offsetsKm[i]))).ToList();
        if (reduced.Count == 0)
        {
            throw new UndeterminedException("no-rays", "No ray of these phases reaches any receiver. Choose other phases or offsets.");
        }

        var recording = new Recording(options, offsetsKm, reduced.Min(), reduced.Max());
        var (sum, dominantHz) = (new PulseSum(recording, options.ReferenceFrequencyHz), recording.Wavelet.DominantHz);
        var traces = new Trace[options.Components.Count * pairs.Count];
        var arrivals = new List<SyntheticArrival>[pairs.Count];
        Dictionary<ProfilePoint, int> shots = Numbered(pairs.Select(pair => pair.Shot)), stations = Numbered(pairs.Select(pair => pair.Receiver));
        Threads.For(pairs.Count, i =>
        {
            var rays = Distinct(found[i], dominantHz)
                .ConvertAll(ray => (ray.Phase, ray.Arrival.TimeS, Amplitude: new RayAmplitude(model, ray.Arrival, 2 * Math.PI * dominantHz)));
            var pulses = rays.SelectMany(ray => ray.Amplitude.Pulses(pairs[i].Receiver, options.HasSourceGhost))
                .Where(pulse => double.IsFinite((pulse.Up + pulse.Right + pulse.Pressure).Magnitude)).ToList();
            arrivals[i] = rays.ConvertAll(ray => new SyntheticArrival(i, ray.Phase, offsetsKm[i], ray.TimeS, ray.Amplitude.IsRough));
            foreach (var (slot, component) in options.Components.Index())
            {
                var trace = recording.TraceOf(sum.Samples(pulses, component, offsetsKm[i]), component, pairs[i].Shot.XKm, offsetsKm[i], stations[pairs[i].Receiver]);
                traces[slot * pairs.Count + i] = trace with { Shot = $"{shots[pairs[i].Shot] + 1}" };
            }
        }, cancellation);
        return new(recording.GatherOf(traces, Doubts(arrivals)), [.. arrivals.SelectMany(list => list)]);
    }

    internal static LayeredModel2D SectionOf(LayeredModel1D model, IReadOnlyList<double> offsetsKm) =>
        FlatSection.Of(model, Math.Max(1.05 * offsetsKm.DefaultIfEmpty().Max(Math.Abs), Math.Max(model.TopDepthsKm[^1], 1e-3)));

    internal static (ProfilePoint Shot, ProfilePoint Receiver) Place(LayeredModel2D model, double shotXKm, double receiverXKm, SyntheticOptions options)
    {
        NodeLine top = model.Boundary(0), ground = model.Boundary(model.GroundBoundary());
        var shotKm = options.SourceDepthKm ?? Math.Min(0.01, (ground.At(shotXKm) - top.At(shotXKm)) / 2);
        return (new(shotXKm, top.At(shotXKm) + shotKm), new(receiverXKm, top.At(receiverXKm) + options.ReceiverDepthKm ?? ground.At(receiverXKm)));
    }

    private static Dictionary<ProfilePoint, int> Numbered(IEnumerable<ProfilePoint> places) =>
        places.Distinct().Index().ToDictionary(place => place.Item, place => place.Index);

    private static List<PhaseDefinition> Primaries(LayeredModel2D model) =>
    [
        .. Enumerable.Range(0, model.Layers.Count)
            .SelectMany(layer => layer + 1 < model.Layers.Count
                ? new[] { PathKind.Turning, PathKind.Reflected, PathKind.Head }
                : [PathKind.Turning], (layer, kind) => new RayGroup(kind, layer))
            .GroupBy(group => LayeredPhases.NamesOf([group], model)[0]).Select(same => new PhaseDefinition(same.Key, [.. same])),
    ];

    private static void Check(LayeredTracer tracer, IReadOnlyList<(ProfilePoint Shot, ProfilePoint Receiver)> pairs, RaySyntheticOptions options)
    {
        var model = tracer.Model;
        bool IsWet(ProfilePoint at) =>
            at.DepthKm > model.Boundary(0).At(at.XKm) && at.DepthKm <= model.Boundary(model.GroundBoundary()).At(at.XKm) + 1e-3 && model.IsWater(0);
        var fault = pairs.SelectMany(pair => new[] { pair.Shot, pair.Receiver }).Where(place => tracer.Mesh.Place(place) is null).Take(1).ToList() is [var outside]
            ? $"The place at x = {outside.XKm:G6} km and {outside.DepthKm:G4} km deep lies outside the model, "
                + $"which runs from {model.XMinKm:0.####} to {model.XMaxKm:0.####} km. Move the shot or the receivers."
            : options.Components.Contains(SensorComponent.Pressure) && !pairs.Any(pair => IsWet(pair.Receiver))
                ? "Pressure is recorded only under water. Put the receivers in a water layer or on its bed."
            : options.Phases?.FirstOrDefault(phase => phase.Groups.Any(group => group.Kind == PathKind.Floating || group.Conversions is [0, ..])) is { } phase
                ? $"{phase.Name} has no amplitude: a floating reflector has no contrast, and an explosion sends out no S wave."
            : model.Layers.Any(layer => layer.Qp < 3 || (layer.Qs < 3 && layer.PoissonRatio < 0.5) || layer.DensityGCm3 <= 0)
                ? "Every density must be above zero, and every Q at least 3."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private static List<(string Phase, Arrival2D Arrival)>[] Search(
        LayeredTracer tracer, IReadOnlyList<(ProfilePoint Shot, ProfilePoint Receiver)> pairs,
        IReadOnlyList<PhaseDefinition> phases, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var jobs = Enumerable.Range(0, pairs.Count).Where(i => pairs[i].Shot != pairs[i].Receiver)
            .GroupBy(i => pairs[i].Shot).SelectMany(shot => phases, (shot, phase) => (Shot: shot, Phase: phase)).ToList();
        var branches = new IReadOnlyList<IReadOnlyList<Arrival2D>>[jobs.Count];
        Threads.For(jobs.Count, j =>
        {
            branches[j] = tracer.TraceBranches(
                jobs[j].Shot.Key, [.. jobs[j].Shot.Select(i => pairs[i].Receiver)], jobs[j].Phase, new() { Spreading = true }, cancellation);
            progress?.Report(new("Tracing rays", (j + 1.0) / jobs.Count));
        }, cancellation);

        var found = pairs.Select(_ => new List<(string, Arrival2D)>()).ToArray();
        foreach (var (job, arrivals) in jobs.Zip(branches))
        {
            foreach (var (receiver, own) in job.Shot.Zip(arrivals))
            {
                found[receiver].AddRange(own.Where(arrival => arrival.Path is { Points.Count: > 1 }).Select(arrival => (job.Phase.Name, arrival)));
            }
        }

        return found;
    }

    // Every layer offers some creeping path to every receiver. Unless asked for by name, only one that comes first matters.
    private static void DropLateDiffractions(List<(string Phase, Arrival2D Arrival)> found)
    {
        var firstS = found.Min(ray => (double?)ray.Arrival.TimeS);
        found.RemoveAll(ray => ray.Arrival is { Status: ArrivalStatus.Diffracted, Path.Events.Count: 0 } && ray.Arrival.TimeS > firstS);
    }

    // One ray may answer to two names, as where a layer pinches out, and a receiver's response already holds the reflection from its own boundary.
    // A diffraction counts only where it is not merely another timing of a ray or of another diffraction.
    private static List<(string Phase, Arrival2D Arrival)> Distinct(List<(string Phase, Arrival2D Arrival)> found, double dominantHz)
    {
        static bool EndsInReflection(RayPath2D path) =>
            path.Events is [.., { Kind: RayEventKind.Reflection } last] && path.Points[last.Point].TimeS > path.Points[^1].TimeS * (1 - 1e-6);
        bool Repeats(Arrival2D a, Arrival2D b) => a.Status == ArrivalStatus.Diffracted
            ? Math.Abs(a.TimeS - b.TimeS) < 0.25 / dominantHz
            : a.Group!.Kind == b.Group!.Kind && a.Path!.Events.Count == b.Path!.Events.Count
                && Math.Abs(a.TimeS - b.TimeS) < 2e-5 * a.TimeS && Math.Abs(a.Path.TakeOffRad - b.Path.TakeOffRad) < 1e-3;

        var kept = new List<(string Phase, Arrival2D Arrival)>();
        foreach (var ray in found.OrderBy(ray => ray.Arrival.Status).Where(ray => !EndsInReflection(ray.Arrival.Path!)))
        {
            if (!kept.Exists(other => Repeats(ray.Arrival, other.Arrival)))
            {
                kept.Add(ray);
            }
        }

        return [.. kept.OrderBy(ray => ray.Arrival.TimeS)];
    }

    private static IEnumerable<Warning> Doubts(List<SyntheticArrival>[] arrivals)
    {
        if (arrivals.Count(list => list.Count == 0) is > 0 and var silent)
        {
            yield return new("no-arrival", $"No ray reaches {silent:N0} of the {arrivals.Length:N0} receivers, whose traces are empty.");
        }

        if (arrivals.SelectMany(list => list).Where(arrival => arrival.IsRough).ToList() is [_, ..] rough)
        {
            var phases = Prose.List(rough.Select(arrival => arrival.Phase).Distinct());
            yield return new("rough-amplitudes", $"Ray theory gives no amplitude in shadows or along the surface, "
                + $"so only the order of size is right for {Prose.Count(rough.Count, "arrival")} ({phases}).");
        }
    }
}

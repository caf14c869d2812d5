using Moho.Models;

namespace Moho.Rays.Flat;

/// <summary>Where the rays start and end. Depths are below the top of the model.</summary>
public sealed record FlatRayOptions
{
    public double SourceDepthKm { get; init; }

    public double ReceiverDepthKm { get; init; }

    /// <summary>Allows for the Earth's curvature by flattening; offsets are then arcs along the surface.</summary>
    public bool IsSpherical { get; init; }
}

/// <summary>Exact travel times through flat layers with linear gradients.</summary>
/// <remarks>
/// Phases are Pw, PwP, Pg, PcP, P*, PmP and Pn, or by layer number P2 (turning), P2P (reflected from the base) and P2h (head wave
/// along the top). S replaces P on either leg (Sn, SmS, PmS). PmP2, PgPg and P2x2 bounce from the surface. A suffix adds a leg:
/// +w in the water, +m in the crust, +2 in layer 2, +p above the source; +s2 comes up through layer 2 as S.
/// </remarks>
public sealed class FlatRays
{
    internal const int MaxLayers = 2000;
    private readonly VelocityColumn column;
    private readonly FlatRayOptions options;
    private IReadOnlyList<FlatBranch>? refractions;

    public FlatRays(LayeredModel1D model, FlatRayOptions? options = null)
        : this(model, options ?? new(), NamingOf(model))
    {
    }

    /// <param name="naming">An inversion keeps the names of its starting model, however the velocities move.</param>
    internal FlatRays(LayeredModel1D model, FlatRayOptions options, PhaseNaming naming)
    {
        if (model.Layers.Count > MaxLayers)
        {
            throw new InputException(
                $"Rays are traced through at most {MaxLayers:N0} layers, and this model has {model.Layers.Count:N0}. Replace runs of thin layers by gradients.");
        }

        if (options.SourceDepthKm is not (>= 0 and <= 700) || options.ReceiverDepthKm is not (>= 0 and <= 700))
        {
            throw new InputException("The source and receiver must lie from 0 to 700 km below the top of the model.");
        }

        (this.options, Naming, column) = (options, naming, new(model, options.IsSpherical));
    }

    internal PhaseNaming Naming { get; }

    /// <summary>The branches of the named phases; with no names, every direct, turning, head and reflected P wave.</summary>
    public IReadOnlyList<FlatBranch> Branches(params IEnumerable<string> phases)
    {
        var names = phases.DefaultIfEmpty("P").ToList();
        return [.. names.SelectMany(name => Find(name, withReflections: true) ?? throw UnknownPhase(name))];
    }

    /// <summary>Every arrival of the named phases, by offset and then by time.</summary>
    public IReadOnlyList<FlatArrival> Arrivals(IEnumerable<double> offsetsKm, params IEnumerable<string> phases)
    {
        var branches = Branches(phases);
        var offsets = offsetsKm.ToArray();
        var found = new List<FlatArrival>[offsets.Length];
        Threads.For(offsets.Length, i =>
        {
            // Where two pieces of a curve meet, both report the same ray.
            var all = branches.SelectMany(branch => branch.ArrivalsAt(offsets[i])).OrderBy(arrival => arrival.TimeS).ToList();
            found[i] = [.. all.Where((arrival, k) => k == 0 || arrival.Phase != all[k - 1].Phase || arrival.TimeS - all[k - 1].TimeS > 1e-9)];
        });
        return [.. found.SelectMany(arrivals => arrivals)];
    }

    /// <summary>The earliest refracted or direct P wave; null in a shadow zone.</summary>
    public FlatArrival? FirstArrival(double offsetKm) => (refractions ??= Find(null)!).SelectMany(branch => branch.ArrivalsAt(offsetKm)).MinBy(arrival => arrival.TimeS);

    /// <summary>The vertical two-way P time from the top of the model to the top of each layer.</summary>
    public static IReadOnlyList<double> TwoWayTimesS(LayeredModel1D model)
    {
        var times = new List<double> { 0 };
        foreach (var layer in model.Layers.SkipLast(1))
        {
            times.Add(times[^1] + 2 * new Slab(layer.ThicknessKm, layer.VpKmS, layer.VpBase).Cross(0).DelayS);
        }

        return times;
    }

    internal static PhaseNaming NamingOf(LayeredModel1D model) =>
        new([.. model.Layers.Select(layer => (layer.ThicknessKm, layer.VpKmS, layer.VpBase))], model.Layers.TakeWhile(layer => layer.IsFluid).Count());

    /// <summary>The branches that a pick of this phase may lie on; null if the model has no such phase.</summary>
    /// <param name="withReflections">Makes a bare P or S mean every branch, rather than the first arrival.</param>
    internal IReadOnlyList<FlatBranch>? Find(string? phase, bool withReflections = false)
    {
        if ((phase is null ? PhaseRecipe.AnyRefraction : PhaseRecipe.Parse(phase)) is not { } recipe || Naming.Resolve(recipe.Primary) is not { Count: > 0 } families)
        {
            return null;
        }

        if (withReflections && recipe.Primary == "P")
        {
            families = [.. families.Concat(Enumerable.Range(0, column.Slices[^1].Layer).Select(layer => new RayFamily(layer, RayKind.Reflected)))
                .OrderBy(family => family.Layer)];
        }

        var builder = new BranchBuilder(column, Naming, recipe, column.Flatten(options.SourceDepthKm), column.Flatten(options.ReceiverDepthKm));
        var isNumbered = recipe.Primary is [_, >= '0' and <= '9', ..];

        // P2 in a uniform layer can only mean the wave along its top.
        var branches = families.SelectMany(family => builder.Build(family, isNumbered)).ToList();
        return isNumbered && branches.Count == 0 && families[0].Kind == RayKind.Turning ? [.. builder.Build(families[0] with { Kind = RayKind.Head }, false)] : branches;
    }

    internal InputException UnknownPhase(string name) => new(
        $"This model has no phase '{name}'. Its P phases are {Prose.List(Branches().Select(branch => branch.Phase).Distinct(), 12)}; "
        + "layers can also be named by number, as in P2 (turning), P2P (reflected from the base) and P2h (head wave along the top).");
}

using System.Globalization;
using System.Text.RegularExpressions;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Rays.Layered;

/// <summary>
/// The phases of a layered model by name: Pw, Pg, PcP, P*, PmP and Pn; by layer P2 (turning), P2P (from its bottom), P2h (along its top)
/// and P2-4 (turning in any of them); and Pf1P from the first floating reflector. An S for each P gives the S wave.
/// </summary>
public static partial class LayeredPhases
{
    /// <summary>The name of the earliest refraction of any layer, which is what a pick with no phase means.</summary>
    public const string FirstArrival = "first";

    /// <exception cref="InputException">The model has no such phase.</exception>
    public static PhaseDefinition Find(LayeredModel2D model, string? name) => TryFind(model, name)
        ?? throw new InputException($"This model has no phase '{name}'. Use a usual name such as Pg, PmP or Pn, or one by layer such as P2, P2P or P2h.");

    /// <summary>Null if the model has no such phase.</summary>
    /// <param name="picked">The survey's phases. If Ps is among them, Pg leaves the cover to it.</param>
    internal static PhaseDefinition? TryFind(LayeredModel2D model, string? name, IReadOnlyList<string>? picked = null)
    {
        name ??= FirstArrival;
        var isS = name is ['S' or 's', ..];
        var asP = isS ? $"P{(name is [_, _, .., 'S' or 's'] ? $"{name[1..^1]}P" : name[1..])}" : name;
        var groups = Resolve(model, asP, picked?.Any(other => Phases.Same(other, "Ps")) == true)
            .Where(group => Fits(model, group)).Select(group => isS ? group with { Conversions = [0] } : group).ToList();
        return groups.Count == 0 ? null : new(name, groups) { LeastTime = groups.Exists(group => group.Kind != PathKind.Head) };
    }

    /// <summary>The index of the top layer of the mantle, whose top is the Moho; null if the model has none.</summary>
    internal static int? MantleOf(LayeredModel2D model) => Named(model, "Pn") ?? Named(model, "mantle") ?? NamingOf(model).Mantle;

    /// <summary>Soil can be as slow as water, so a near-surface model must mark its water as a fluid.</summary>
    internal static bool IsWater(LayeredModel2D model, int layer) => layer + 1 < model.Layers.Count && model.IsWater(layer)
        && (model.Layers[layer].PoissonRatio == 0.5 || (model.XMaxKm - model.XMinKm > 2 && !Phases.Same(model.Layers[layer].Name, "cover")));

    internal static bool Fits(LayeredModel2D model, RayGroup group) =>
        group.Index >= 0 && group.Index < group.Kind switch { PathKind.Floating => model.FloatingReflectors.Count, PathKind.Head => model.Layers.Count - 1, _ => model.Layers.Count }
        && group.Bounces.All(layer => layer != 0 && Math.Abs((long)layer) <= model.Layers.Count);

    internal static void Require(LayeredModel2D model, PhaseDefinition phase)
    {
        if (!phase.Groups.All(group => Fits(model, group)))
        {
            throw new InputException($"Phase {phase.Name}{(phase.Code is { } code ? $" (code {code})" : "")} needs a layer or reflector that the model lacks: it has "
                + $"{Prose.Count(model.Layers.Count, "layer")} and {Prose.Count(model.FloatingReflectors.Count, "floating reflector")}. Correct the phase's rays in r.in or phases.csv.");
        }
    }

    /// <summary>Readable names for some groups, the most familiar first.</summary>
    internal static string[] NamesOf(IReadOnlyList<RayGroup> groups, LayeredModel2D? model)
    {
        var families = groups.Select(group => group.Kind switch
        {
            PathKind.Reflected => new RayFamily(group.Index, RayKind.Reflected),
            PathKind.Head => new RayFamily(group.Index + 1, RayKind.Head),
            _ => new RayFamily(group.Index, RayKind.Turning),
        }).Distinct().ToList();
        var (first, last) = (families.Min(family => family.Layer), families.Max(family => family.Layer));
        var numbered = groups[0].Kind == PathKind.Floating ? $"Pf{groups[0].Index + 1}P" : first == last ? families[0].Code : $"P{first + 1}-{last + 1}";
        var naming = model is not null && groups.All(group => group.Kind != PathKind.Floating && Fits(model, group)) ? NamingOf(model) : null;
        var names = naming is null ? [] : families.Select(naming.NameOf).Distinct().ToList();
        var usual = names is [var only] ? only : names.Contains("Pg") && first != last && families.TrueForAll(family => family.Kind != RayKind.Reflected && !(family.Layer >= naming!.Mantle)) ? "Pg" : numbered;
        var suffix = (groups[0].Bounces.Count > 0 ? "+multiple" : "") + (groups[0].Conversions is [] or [0] ? "" : "+converted");
        return Array.ConvertAll([usual, numbered], name => (groups[0].Conversions is [0] ? name.Replace('P', 'S') : name) + suffix);
    }

    private static IEnumerable<RayGroup> Resolve(LayeredModel2D model, string name, bool coverHasItsOwn)
    {
        IEnumerable<RayGroup> Refractions(int first, int before) => Enumerable.Range(first, Math.Max(0, before - first))
            .SelectMany(layer => new RayGroup[] { new(PathKind.Turning, layer), new(PathKind.Head, layer - 1) })
            .Where(group => group.Kind == PathKind.Turning || (group.Index >= 0 && model.Layers[group.Index + 1].TopVelocity is not null));
        if (Numbered().Match(name) is { Success: true } match)
        {
            int Part(int index) => int.Parse(match.Groups[index].Value, CultureInfo.InvariantCulture);
            return match.Groups[1].Success ? [new(PathKind.Floating, Part(1) - 1)] : Refractions(Math.Max(0, Part(2) - 1), Math.Min(Part(3), model.Layers.Count));
        }

        // A layer that is named after its phase settles the matter; otherwise velocities do.
        var naming = NamingOf(model);
        var (mantle, lower) = (MantleOf(model), Named(model, "P*") ?? Named(model, "Pb") ?? (Named(model, "Pg") is null ? naming.LowerCrust : null));
        var basement = Named(model, "Pg") ?? naming.Basement ?? naming.WaterLayers;
        return name.ToUpperInvariant() switch
        {
            "FIRST" or "P" => Refractions(0, model.Layers.Count),
            "PS" => Refractions(naming.WaterLayers, Named(model, "Ps") + 1 ?? basement),
            "PG" => Refractions(coverHasItsOwn ? basement : naming.WaterLayers, Math.Min(lower ?? int.MaxValue, mantle ?? model.Layers.Count)),
            "P*" or "PB" when lower is { } first => Refractions(first, mantle ?? model.Layers.Count),
            "PN" when mantle is { } first => Refractions(first, model.Layers.Count),
            "PMP" or "PM" when mantle is { } below => [new(PathKind.Reflected, below - 1)],
            "PCP" or "PIP" when lower is { } below => [new(PathKind.Reflected, below - 1)],
            _ when Named(model, name) is { } layer => Refractions(layer, layer + 1 + model.Layers.Skip(layer + 1).TakeWhile(below => below.TopVelocity is null).Count()),
            _ => naming.Resolve(name).Select(family => family.Kind switch
            {
                RayKind.Reflected => new RayGroup(PathKind.Reflected, family.Layer),
                RayKind.Head => new RayGroup(PathKind.Head, family.Layer - 1),
                _ => new RayGroup(PathKind.Turning, family.Layer),
            }),
        };
    }

    private static int? Named(LayeredModel2D model, string name) =>
        model.Layers.TakeWhile(layer => !Phases.Same(layer.Name, name)).Count() is var index && index < model.Layers.Count ? index : null;

    private static PhaseNaming NamingOf(LayeredModel2D model)
    {
        var places = Interpolation.Spaced(model.XMinKm, model.XMaxKm, 21);
        double Mean(NodeLine line) => Array.ConvertAll(places, line.At).Sum() / places.Length;
        var (layers, water) = (new (double, double, double)[model.Layers.Count], 0);
        for (var i = 0; i < layers.Length; i++)
        {
            layers[i] = (Mean(model.Boundary(i + 1)) - Mean(model.Boundary(i)), Mean(model.TopVelocityOf(i)), Mean(model.BottomVelocityOf(i)));
            water += water == i && IsWater(model, i) ? 1 : 0;
        }

        return new(layers, water);
    }

    [GeneratedRegex("^P(?:f([0-9]{1,4})P|([0-9]{1,4})-([0-9]{1,4}))$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Numbered();
}

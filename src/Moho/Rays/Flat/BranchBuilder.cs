using System.Globalization;

namespace Moho.Rays.Flat;

/// <summary>Lays out the legs of one phase between a source and a receiver, and finds the slownesses that can follow them.</summary>
internal sealed class BranchBuilder(VelocityColumn column, PhaseNaming naming, PhaseRecipe recipe, double sourceKm, double receiverKm)
{
    private readonly double deeperKm = Math.Max(sourceKm, receiverKm);

    /// <param name="isExplicit">True gives a reflection without a jump, or a head wave on a gradient, which carry next to no energy.</param>
    public IEnumerable<FlatBranch> Build(RayFamily family, bool isExplicit)
    {
        var slices = column.Slices.Where(slice => slice.Layer == family.Layer).ToList();
        var (phase, code) = (recipe.Dress(naming.NameOf(family)), recipe.Dress(family.Code));
        return family.Kind switch
        {
            RayKind.Reflected when slices[^1].BottomKm > deeperKm && (isExplicit || naming.HasJumpBelow(family.Layer)) => [Reflection(phase, code, slices[^1])],
            RayKind.Head when slices[0].TopKm >= deeperKm && (isExplicit || (slices[0].TopKm > 0 && !Bends(slices[0]))) => Head(phase, code, slices[0], slices[0].TopKm),
            RayKind.Turning => slices.SelectMany(slice => Direct(phase, code, slice).Concat(Turning(phase, code, slice))),
            _ => [],
        };
    }

    private bool Bends(VelocityColumn.Slice slice) => (recipe.IsShearDown ? slice.S : slice.P).GradientPerS > 1e-12;

    private FlatBranch Reflection(string phase, string code, VelocityColumn.Slice above)
    {
        var path = new RayPath(Legs(above.BottomKm));
        var below = column.Slices.First(slice => slice.Layer == above.Layer + 1);
        var belowKmS = (recipe.IsShearDown && recipe.IsShearUp ? below.S : below.P).TopKmS;
        return new(phase, code, path, 0, 1 / path.FastestKmS) { CriticalKm = belowKmS > path.FastestKmS ? path.OffsetKm(1 / belowKmS) : null };
    }

    private IEnumerable<FlatBranch> Head(string phase, string code, VelocityColumn.Slice slice, double depthKm)
    {
        var velocity = slice.Part(depthKm, slice.BottomKm, recipe.IsShearDown).TopKmS;
        var path = new RayPath(Legs(depthKm));
        return velocity >= path.FastestKmS && double.IsFinite(path.OffsetKm(1 / velocity)) ? [new(phase, code, path, 1 / velocity, 1 / velocity)] : [];
    }

    private IEnumerable<FlatBranch> Turning(string phase, string code, VelocityColumn.Slice slice)
    {
        if (slice.BottomKm <= deeperKm || !Bends(slice))
        {
            return [];
        }

        var top = Math.Max(slice.TopKm, deeperKm);
        var slab = slice.Part(top, slice.BottomKm, recipe.IsShearDown);
        var path = new RayPath(Legs(top), slab, recipe.Repeats);
        return slab.BottomKmS > path.FastestKmS ? [new(phase, code, path, 1 / slab.BottomKmS, 1 / path.FastestKmS, canFold: true)] : [];
    }

    // The ray that goes no deeper than its deeper end. A water wave's multiples bounce between sea bed and surface.
    private IEnumerable<FlatBranch> Direct(string phase, string code, VelocityColumn.Slice slice)
    {
        var isWater = slice.Layer < naming.WaterLayers;
        if (recipe.Repeats > 1 && !isWater)
        {
            return [];
        }

        var path = new RayPath(Legs(deeperKm, bounceKm: isWater ? TopOf(naming.WaterLayers) : 0));
        if (path.FastestKmS > 0)
        {
            var holdsEnd = deeperKm == 0 ? slice.TopKm == 0 : slice.TopKm < deeperKm && deeperKm <= slice.BottomKm;
            return holdsEnd ? [new(phase, code, path, 0, 1 / path.FastestKmS)] : [];
        }

        // Both ends are at one depth. On a boundary the wave runs in the layer above, and below as the head wave.
        var isLevel = (deeperKm == 0 ? slice.TopKm == 0 : slice.TopKm < deeperKm) && deeperKm <= slice.BottomKm && !Bends(slice);
        return isLevel ? Head(phase, code, slice, deeperKm) : [];
    }

    private List<(Slab, int)> Legs(double bottomKm, double? bounceKm = null)
    {
        var legs = new List<(Slab, int)>();
        void Add(double fromKm, double toKm, int crossings, Func<int, bool> isShear) =>
            legs.AddRange(crossings > 0 && toKm > fromKm ? column.Between(fromKm, toKm, isShear).Select(slab => (slab, crossings)) : []);

        bool Down(int layer) => recipe.IsShearDown;
        bool Up(int layer) => recipe.IsShearUp || recipe.Extras.Contains($"s{layer + 1}");
        if (sourceKm == receiverKm && recipe is { Extras.Count: 0, Repeats: 1 } && recipe.IsShearDown == recipe.IsShearUp)
        {
            Add(sourceKm, bottomKm, 2, Down);
            return legs;
        }

        Add(sourceKm, bottomKm, 1, Down);
        Add(receiverKm, bottomKm, 1, Up);
        Add(0, bounceKm ?? bottomKm, recipe.Repeats - 1, Down);
        Add(0, bounceKm ?? bottomKm, recipe.Repeats - 1, _ => recipe.IsShearUp);
        foreach (var (top, bottom) in recipe.Extras.Select(Reverberation))
        {
            Add(top, bottom, 2, Down);
        }

        return legs;
    }

    // The depths between which an extra leg goes down and up again.
    private (double TopKm, double BottomKm) Reverberation(string extra)
    {
        var layer = char.IsAsciiDigit(extra[^1]) ? int.Parse(extra.TrimStart('s'), CultureInfo.InvariantCulture) : 0;
        return extra switch
        {
            "p" => (0, sourceKm),
            "w" => (0, naming.WaterLayers > 0
                ? TopOf(naming.WaterLayers)
                : throw new InputException("+w adds a bounce in the water, and this model has none. Put a layer of 1.5 km/s on top.")),
            "m" => (0, naming.Mantle is { } mantle
                ? TopOf(mantle)
                : throw new InputException("+m adds a bounce in the crust, and this model has no mantle (7.6 km/s or more).")),
            _ when layer < 1 || layer > column.Slices[^1].Layer =>
                throw new InputException($"+{extra} must name a layer above the half-space, counting from 1 at the top."),
            ['s', ..] => (0, 0),
            _ => (TopOf(layer - 1), TopOf(layer)),
        };
    }

    private double TopOf(int layer) => column.Slices.FirstOrDefault(slice => slice.Layer == layer)?.TopKm ?? 0;
}

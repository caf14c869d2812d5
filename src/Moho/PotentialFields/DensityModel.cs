using Moho.Models;

namespace Moho.PotentialFields;

/// <summary>A section of densities, made from polygons or from a velocity model. A velocity model carries on level beyond its ends.</summary>
public sealed class DensityModel
{
    private DensityModel(IReadOnlyList<DensityPart> parts) => Parts = parts;

    /// <summary>The bodies or layers, whose densities a fit may change.</summary>
    internal IReadOnlyList<DensityPart> Parts { get; }

    /// <summary>Sea that a velocity model leaves out.</summary>
    internal IReadOnlyList<DensityPart> Sea { get; private init; } = [];

    /// <summary>What the Bouguer correction adds and takes away.</summary>
    internal IReadOnlyList<DensityPart> Corrections { get; private init; } = [];

    /// <summary>The top of a velocity model; null for polygons, whose densities are contrasts.</summary>
    internal NodeLine? Top { get; private init; }

    internal IEnumerable<DensityPart> AllParts => Parts.Concat(Sea).Concat(Corrections);

    internal (double FromKm, double ToKm) XRange => Extent(edge => [edge.X1, edge.X2]);

    internal (double FromKm, double ToKm) DepthRange => Extent(edge => [edge.Z1, edge.Z2]);

    public static DensityModel Of(IEnumerable<Body> bodies) => new([.. bodies.Select((body, i) =>
        new DensityPart(body.Name ?? $"body {i + 1}", body.DensityContrastGCm3, body.Edges(body.DensityContrastGCm3), body.Edges(1)) { Strike = body.Strike })]);

    public static DensityModel Of(LayeredModel2D model, DensityOptions? options = null) => Of(model, options ?? new(), CellsOf(model, options ?? new()));

    public static DensityModel Of(GridModel grid, DensityOptions? options = null)
    {
        options ??= new();
        if (options.DensitiesGCm3 is not null)
        {
            throw new InputException("A grid has no layers to give densities to. Choose a velocity-density relation instead.");
        }

        // Each cell has the mean density of its corners. The bottom row carries on down to a level floor.
        var densities = Array.ConvertAll(grid.Velocities, options.DensityOf);
        double Side(int column, int row) => densities[column * grid.Rows + row] + densities[column * grid.Rows + Math.Min(row + 1, grid.Rows - 1)];
        double Cell(int row, int piece) => row < 0 || row >= grid.Rows ? 0 : (Side(Math.Max(piece - 1, 0), row) + Side(Math.Min(piece, grid.Columns - 1), row)) / 4;
        var floorKm = grid.Surface.Max() + grid.Below[^1];
        Edge[] edges = [.. Enumerable.Range(0, grid.Rows + 1).SelectMany(row =>
            DensityPart.Line(grid.X, Array.ConvertAll(grid.Surface, top => row < grid.Rows ? top + grid.Below[row] : floorKm), piece =>
                Cell(row - 1, piece) - Cell(row, piece)))];
        var ground = new NodeLine(grid.X.Select((x, i) => new Node(x, grid.Surface[i] + grid.Below[0])));
        var rock = DensityPart.Between("rock", 1, grid.X, ground.At, _ => floorKm);
        rock = rock with { Edges = edges, DensityGCm3 = LayerCells.MeanDensity(edges, rock.Outline, 0) };
        return Surfaced([rock], ground, ground, grid.X, grid.WaterVelocityKmS is null ? 0 : RockProperties.SeaWaterDensityGCm3, options);
    }

    internal static LayerCells[] CellsOf(LayeredModel2D model, DensityOptions options) =>
        options.DensitiesGCm3 is { } given && given.Count != model.Layers.Count
            ? throw new InputException(
                $"The model has {Prose.Count(model.Layers.Count, "layer")}, but {given.Count} densities were given. Give one for each, from the top.")
            : [.. model.Layers.Select((_, layer) => new LayerCells(model, layer, options))];

    internal static DensityModel Of(LayeredModel2D model, DensityOptions options, LayerCells[] cells)
    {
        NodeLine top = model.Boundary(0), ground = model.Boundary(model.GroundBoundary());
        return Surfaced([.. cells.Select(layer => layer.PartOf(model))], top, ground, model.Bends(top, ground), RockProperties.SeaWaterDensityGCm3, options);
    }

    internal double DepthOf(FieldPoint point) => point.HeightKm is { } height ? -height : Math.Min(0, Top?.At(point.XKm) ?? 0);

    /// <summary>The model with each part's density changed by the given amount.</summary>
    internal DensityModel Changed(IReadOnlyList<double> changesGCm3) => new([.. Parts.Select((part, i) => changesGCm3[i] == 0 ? part : part with
    {
        DensityGCm3 = part.DensityGCm3 + changesGCm3[i],
        Edges = [.. part.Edges, .. part.Outline.Select(edge => edge with { Jump = edge.Jump * changesGCm3[i] })],
    })])
    { Sea = Sea, Corrections = Corrections, Top = Top };

    /// <summary>Every step of density under a point, as its depth and the density above less that below.</summary>
    internal List<(double DepthKm, double Jump)> ColumnAt(double xKm) =>
        [.. Parts.Concat(Sea).Where(part => part.Strike is not var (from, to) || from * to <= 0)
            .SelectMany(part => part.Edges).Select(edge => edge.Crossing(xKm)).OfType<(double, double)>()];

    private static DensityModel Surfaced(DensityPart[] parts, NodeLine top, NodeLine ground, double[] bendsKm, double seaGCm3, DensityOptions options)
    {
        // Coasts are bends too. Each interval gets one whether or not it has a coast, so that the edges of similar models pair off.
        double Coast(double a, double b) => ground.At(a) * ground.At(b) < 0 ? double.Lerp(a, b, ground.At(a) / (ground.At(a) - ground.At(b))) : (a + b) / 2;
        double[] xKm = [.. bendsKm.Concat(bendsKm.Zip(bendsKm.Skip(1), Coast)).Order()];
        return new(parts)
        {
            Top = top,
            Sea = [DensityPart.Between("sea", seaGCm3, xKm, _ => 0, x => Math.Max(0, top.At(x)))],
            Corrections = options.BouguerDensityGCm3 is not { } bouguer ? [] :
            [
                DensityPart.Between("land", -bouguer, xKm, x => Math.Min(0, ground.At(x)), _ => 0),
                DensityPart.Between("sea", bouguer - (parts[0].IsWater ? parts[0].DensityGCm3 : seaGCm3), xKm, _ => 0, x => Math.Max(0, ground.At(x))),
            ],
        };
    }

    private (double, double) Extent(Func<Edge, double[]> ends)
    {
        var all = Parts.SelectMany(part => part.Outline).SelectMany(ends).Where(double.IsFinite).DefaultIfEmpty().ToList();
        return (all.Min(), all.Max());
    }
}

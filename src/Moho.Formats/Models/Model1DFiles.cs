using Moho.Formats.Tables;
using Moho.Models;

namespace Moho.Formats.Models;

/// <summary>Flat-layered models as tables: a row for each layer, or a row for each depth node.</summary>
public static class Model1DFiles
{
    internal const int MaxLayers = 10_000;

    private static readonly Column Thickness = new("thickness_km", Units.Length, "thick h dz layer_thickness");
    private static readonly Column Depth = new("depth_km", Units.Length, "z");
    private static readonly Column Vp = new("vp_km_s", Units.Velocity, "vp_top velocity p_velocity v vel alpha") { IsRequired = true };
    private static readonly Column VpBottom = new("vp_bottom_km_s", Units.Velocity, "vp_base vp_bot velocity_bottom");
    private static readonly Column Vs = new("vs_km_s", Units.Velocity, "vs_top s_velocity beta");
    private static readonly Column VsBottom = new("vs_bottom_km_s", Units.Velocity, "vs_base vs_bot");
    private static readonly Column Density = new("density_g_cm3", Units.Density, "rho dens");
    private static readonly Column Qp = new("qp", null, "q_alpha qa");
    private static readonly Column Qs = new("qs", null, "q_beta qb");

    public static LayeredModel1D Read(string path)
    {
        var table = Table.Read(path, Thickness, Depth, Vp, VpBottom, Vs, VsBottom, Density, Qp, Qs);
        if (!table.Has(Thickness) && !table.Has(Depth))
        {
            throw new InputException("a model needs a thickness_km or a depth_km column beside vp_km_s.", path, 1);
        }

        if (table.RowCount is 0 or > MaxLayers)
        {
            throw new InputException($"a model needs from 1 to {MaxLayers:N0} rows under its header, and this has {table.RowCount:N0}.", path);
        }

        var layers = table.Has(Thickness)
            ? [.. Enumerable.Range(0, table.RowCount).Select(row => (Row: row, Layer: ReadLayer(table, row, row + 1 < table.RowCount ? table.RequiredNumber(row, Thickness) : table.Number(row, Thickness) ?? 0)))]
            : ReadNodes(table);
        foreach (var (row, layer) in layers)
        {
            if (LayeredModel1D.Fault(layer, row == table.RowCount - 1) is { } fault)
            {
                throw table.Error(row, fault);
            }
        }

        return new(layers.Select(entry => entry.Layer));
    }

    public static void Write(LayeredModel1D model, string path)
    {
        (Column Column, Func<Layer1D, double?> Value)[] all =
        [
            (Thickness, l => l.ThicknessKm), (Vp, l => l.VpKmS), (VpBottom, l => l.VpBottomKmS), (Vs, l => l.VsKmS),
            (VsBottom, l => l.VsBottomKmS), (Density, l => l.DensityGCm3), (Qp, l => l.Qp), (Qs, l => l.Qs),
        ];
        var filled = all.Where(column => model.Layers.Any(layer => column.Value(layer) is not null)).ToList();
        TableWriter.Write(path, filled.Select(column => column.Column.Heading), model.Layers.Select(layer => filled.Select(column => (object?)column.Value(layer)).ToArray()));
    }

    private static Layer1D ReadLayer(Table table, int row, double thicknessKm) => new(thicknessKm, table.RequiredNumber(row, Vp))
    {
        VpBottomKmS = table.Number(row, VpBottom),
        VsKmS = table.Number(row, Vs),
        VsBottomKmS = table.Number(row, VsBottom),
        DensityGCm3 = table.Number(row, Density),
        Qp = table.Number(row, Qp),
        Qs = table.Number(row, Qs),
    };

    // Velocity is linear between nodes; two nodes at one depth make a jump, and the last continues as the half-space.
    private static List<(int Row, Layer1D Layer)> ReadNodes(Table table)
    {
        if (table.RequiredNumber(0, Depth) != 0)
        {
            throw table.Error(0, "the first node must be at depth 0. Add a row for the surface.");
        }

        var layers = new List<(int, Layer1D)>();
        for (var row = 0; row + 1 < table.RowCount; row++)
        {
            var thickness = table.RequiredNumber(row + 1, Depth) - table.RequiredNumber(row, Depth);
            if (thickness < 0)
            {
                throw table.Error(row + 1, "depths must not decrease. Sort the rows from the surface down.");
            }

            if (thickness > 0)
            {
                Layer1D top = ReadLayer(table, row, thickness), bottom = ReadLayer(table, row + 1, 0);
                layers.Add((row, top with
                {
                    VpBottomKmS = bottom.VpKmS == top.VpKmS ? null : bottom.VpKmS,
                    VsBottomKmS = bottom.VsKmS == top.VsKmS && bottom.VpKmS == top.VpKmS ? null : bottom.VsKmS,
                    DensityGCm3 = (top.DensityGCm3 + bottom.DensityGCm3) / 2 ?? top.DensityGCm3,
                }));
            }
        }

        layers.Add((table.RowCount - 1, ReadLayer(table, table.RowCount - 1, 0)));
        return layers;
    }
}

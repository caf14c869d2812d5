namespace Moho.PotentialFields;

/// <summary>A body or layer of a density model.</summary>
/// <param name="DensityGCm3">The mean, where it varies; a contrast for a polygon.</param>
/// <param name="Edges">Its boundaries, and the steps of density inside it.</param>
/// <param name="Outline">Its boundaries for a density of one.</param>
internal sealed record DensityPart(string Name, double DensityGCm3, Edge[] Edges, Edge[] Outline)
{
    public (double FromKm, double ToKm)? Strike { get; init; }

    public bool IsWater { get; init; }

    /// <summary>The part with a density of one.</summary>
    public DensityPart Unit => this with { DensityGCm3 = 1, Edges = Outline };

    /// <summary>A uniform part between two lines that are given at the same positions, and carry on level beyond them.</summary>
    public static DensityPart Between(string name, double densityGCm3, double[] xKm, Func<double, double> topKm, Func<double, double> bottomKm)
    {
        Edge[] outline = [.. Line(xKm, Array.ConvertAll(xKm, x => topKm(x)), _ => -1), .. Line(xKm, Array.ConvertAll(xKm, x => bottomKm(x)), _ => 1)];
        return new(name, densityGCm3, Array.ConvertAll(outline, edge => edge with { Jump = edge.Jump * densityGCm3 }), outline);
    }

    /// <summary>A line through the nodes that runs level to infinity at both ends. Piece i ends at node i.</summary>
    public static IEnumerable<Edge> Line(double[] xKm, double[] depthsKm, Func<int, double> jumpOfPiece) => Enumerable.Range(0, xKm.Length + 1).Select(i => new Edge(
        i == 0 ? double.NegativeInfinity : xKm[i - 1],
        depthsKm[Math.Max(i - 1, 0)],
        i == xKm.Length ? double.PositiveInfinity : xKm[i],
        depthsKm[Math.Min(i, xKm.Length - 1)],
        jumpOfPiece(i)));

    /// <summary>In mGal. Layers are measured against the flat Earth that lies beyond their left end.</summary>
    public double Attraction(double xKm, double depthKm)
    {
        var sum = 0.0;
        foreach (ref readonly var edge in Edges.AsSpan())
        {
            sum += edge.Jump == 0 ? 0 : Strike is { } strike ? edge.Attraction(xKm, depthKm, strike) : edge.Attraction(xKm, depthKm);
            sum -= double.IsNegativeInfinity(edge.X1) ? Edge.Slab * edge.Jump * edge.Z1 : 0;
        }

        return sum;
    }
}

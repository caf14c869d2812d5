using Moho.Models;
using Moho.PotentialFields;

namespace Moho.Tests.PotentialFields;

internal static class Shapes
{
    public const double G = 6.6743;

    public static Body Box(double left, double right, double top, double bottom) => new([(left, top), (right, top), (right, bottom), (left, bottom)]);

    /// <summary>A regular polygon with the area of the circle, whose field it has to high order.</summary>
    public static Body Cylinder(double depthKm, double radiusKm, int sides = 72)
    {
        var radius = radiusKm * Math.Sqrt(2 * Math.PI / (sides * Math.Sin(2 * Math.PI / sides)));
        return new([.. Enumerable.Range(0, sides).Select(i => (radius * Math.Cos(2 * Math.PI * i / sides), depthKm + radius * Math.Sin(2 * Math.PI * i / sides)))]);
    }

    public static FieldPoint[] Points(double from, double to, int count, double? heightKm = null) =>
        [.. Moho.Numerics.Interpolation.Spaced(from, to, count).Select(x => new FieldPoint(x, heightKm))];

    public static NodeLine Line(params (double X, double Value)[] nodes) => new(nodes.Select(node => new Node(node.X, node.Value)));

    public static Layer2D Layer(NodeLine top, double vp, double? density = null) => new(top, NodeLine.Constant(vp)) { DensityGCm3 = density };

    public static GravityProfile Observed(FieldPoint[] points, IEnumerable<double> values, double? sigma = null) =>
        new([.. points.Zip(values, (point, value) => new GravityReading(point, value, sigma))]);
}

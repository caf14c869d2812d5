using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Tomography;
using Moho.Workbench.Editing;

namespace Moho.Workbench.Routes;

/// <summary>Models and rays as the numbers that the page draws.</summary>
internal static class ModelPicture
{
    private const int Columns = 600, Rows = 240;

    public static object Of(LayeredModel2D model, bool isNearSurface)
    {
        var layers = Enumerable.Range(0, model.Layers.Count).ToList();
        var rock = layers.Where(layer => !model.IsWater(layer)).DefaultIfEmpty(0).SelectMany(layer => Velocities(model, layer)).ToList();
        return new
        {
            xMin = model.XMinKm,
            xMax = model.XMaxKm,
            slowest = rock.Min(),
            fastest = Math.Max(rock.Max(), 1.01 * rock.Min()),
            layers = layers.Select(layer => Layer(model, layer, isNearSurface)),
            lines = Boundaries(model).Concat(layers.SelectMany(layer => new[] { Line(model, LineKind.Top, layer), Line(model, LineKind.Bottom, layer) })),
        };
    }

    public static IEnumerable<object> Boundaries(LayeredModel2D model) =>
        Enumerable.Range(0, model.Layers.Count + 1).Select(index => Line(model, LineKind.Depth, index))
        .Concat(model.FloatingReflectors.Select((_, index) => Line(model, LineKind.Floating, index)));

    /// <summary>Positions and depths in turn: where the ray meets a boundary, and enough between to look curved.</summary>
    public static IEnumerable<float> Ray(RayPath2D path)
    {
        var (corners, stride) = (path.Events.Select(meeting => meeting.Point).Append(path.Points.Count - 1).ToHashSet(), 1 + path.Points.Count / 40);
        return path.Points.Where((_, i) => i % stride == 0 || corners.Contains(i)).SelectMany(point => new[] { (float)point.XKm, (float)point.DepthKm });
    }

    /// <summary>Velocities on an even grid, row by row, left out where too few rays pass; and the times of the picks.</summary>
    public static object Of(Tomogram tomogram, Survey survey)
    {
        var grid = tomogram.Model;
        var (top, bottom) = (grid.Surface.Min(), grid.Surface.Max() + grid.Below[^1]);
        var velocity = Enumerable.Range(0, Columns * Rows).Select(cell =>
        {
            var (x, depth) = (double.Lerp(grid.X[0], grid.X[^1], (cell % Columns + 0.5) / Columns), double.Lerp(top, bottom, (cell / Columns + 0.5) / Rows));
            var below = depth - grid.SurfaceAt(x);
            return below >= 0 && below <= grid.Below[^1] && grid.Interpolate(tomogram.Coverage.Nodes, x, depth) >= RayCoverage.Enough
                ? Math.Round(grid.VpAt(x, depth), 4)
                : double.NaN;
        }).ToList();
        var times = tomogram.Picks.ToLookup(fitted => (fitted.Pick.Shot, fitted.Pick.Station, fitted.Pick.Phase), fitted => fitted.ComputedS);
        var picks = survey.AllPicks.Select((pick, i) => (Index: i, Times: times[(pick.Shot, pick.Station, pick.Phase)])).Where(pick => pick.Times.Any()).ToList();
        var seen = velocity.Where(double.IsFinite).DefaultIfEmpty(1).ToList();
        return new
        {
            xMin = grid.X[0],
            xMax = grid.X[^1],
            top,
            bottom,
            columns = Columns,
            slowest = Statistics.Quantile(seen, 0.005),
            fastest = 1.001 * Statistics.Quantile(seen, 0.995),
            velocity,
            rms = tomogram.RmsS,
            chi2 = tomogram.Chi2,
            pick = picks.Select(pick => pick.Index),
            time = picks.Select(pick => pick.Times.First()),
        };
    }

    private static IEnumerable<double> Velocities(LayeredModel2D model, int layer) =>
        model.TopVelocityOf(layer).Nodes.Concat(model.BottomVelocityOf(layer).Nodes).Select(node => node.Value);

    private static object Layer(LayeredModel2D model, int index, bool isNearSurface)
    {
        NodeLine top = model.Boundary(index), bottom = model.Boundary(index + 1), upper = model.TopVelocityOf(index), lower = model.BottomVelocityOf(index);
        var (layer, x) = (model.Layers[index], model.Bends(top, bottom, upper, lower));
        IEnumerable<float> Along(NodeLine line) => x.Select(at => (float)line.At(at));
        var limits = new[] { Velocities(model, index).Min(), Velocities(model, index).Max() }.Select(velocity => isNearSurface
            ? $"{1000 * velocity:0}"
            : $"{velocity:0.00}");
        return new
        {
            name = layer.Name ?? "",
            isWater = model.IsWater(index),
            poisson = layer.PoissonRatio,
            density = layer.DensityGCm3,
            velocities = string.Join('–', limits.Distinct()),
            x,
            top = Along(top),
            bottom = Along(bottom),
            topVelocity = Along(upper),
            bottomVelocity = Along(lower),
        };
    }

    /// <summary>The one node of a constant is shown in the middle, and a velocity on the boundary that it lies against.</summary>
    private static object Line(LayeredModel2D model, LineKind kind, int index)
    {
        var line = ModelChange.LineOf(model, kind, index);
        var shape = kind == LineKind.Top ? model.Boundary(index) : kind == LineKind.Bottom ? model.Boundary(index + 1) : line;
        double[] x = line.Nodes.Count == 1 ? [(model.XMinKm + model.XMaxKm) / 2] : [.. line.Nodes.Select(node => node.XKm)];
        return new { kind, index, x, value = line.Nodes.Select(node => node.Value), depth = x.Select(at => (float)shape.At(at)), freedom = line.Nodes.Select(node => node.Freedom) };
    }
}

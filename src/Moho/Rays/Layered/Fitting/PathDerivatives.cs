using System.Runtime.CompilerServices;
using Moho.Inversion;

namespace Moho.Rays.Layered;

/// <summary>
/// The derivatives of a path's time by the model's nodes. By Fermat's principle any small move of the path is free, so each point is
/// held at its fraction of its layer's thickness. Velocities at the points then do not depend on depths, and one rule serves
/// crossings, reflections, head waves, diffractions and the stretching of gradients.
/// </summary>
internal sealed class PathDerivatives(Mesh mesh, ModelParameters parameters)
{
    private readonly RowBuilder row = new(parameters.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRow Of(Arrival2D arrival)
    {
        var (points, mirror) = (arrival.Path!.Points, arrival.Path.Events.FirstOrDefault(meeting => meeting.Kind == RayEventKind.FloatingReflection, new() { Point = -1 }));
        var (previous, deepest) = (default(Piece), default(Piece));
        var pendingMirror = mirror.Point;
        for (var i = 1; i < points.Count; i++)
        {
            if (Measure(points[i - 1], points[i]) is not { LengthKm: > 0 } piece)
            {
                continue;
            }

            AddVelocities(piece);
            Move(piece, piece.From, -piece.Vertical);
            Move(piece, piece.To, piece.Vertical);
            if (previous.LengthKm == 0)
            {
                HoldEnd(piece, piece.From, -1);
            }
            else if (pendingMirror >= 0 && i > pendingMirror)
            {
                var pull = Hold(previous, previous.To, 1) + Hold(piece, piece.From, -1);
                Add(parameters.Reflectors[mirror.FarLayer], piece.From.XKm, pull);
                pendingMirror = -1;
            }
            else if (Math.Abs(previous.To.Layer - piece.To.Layer) > 1)
            {
                Open(Math.Min(previous.To.Layer, piece.To.Layer) + 1, Math.Max(previous.To.Layer, piece.To.Layer), piece, piece.From.XKm, 1);
            }

            deepest = deepest.LengthKm == 0 || piece.To.DepthKm > deepest.To.DepthKm ? piece : deepest;
            previous = piece;
        }

        if (previous.LengthKm > 0)
        {
            HoldEnd(previous, previous.To, 1);
            if (arrival.Group is { Kind: PathKind.Reflected, Bounces: [] } group)
            {
                Open(deepest.To.Layer + 1, group.Index + 1, deepest, deepest.To.XKm, 2);
            }
        }

        return row.Take();
    }

    private Piece Measure(RayPoint from, RayPoint to)
    {
        var length = Math.Sqrt((to.XKm - from.XKm) * (to.XKm - from.XKm) + (to.DepthKm - from.DepthKm) * (to.DepthKm - from.DepthKm));
        if (length < 1e-11 * mesh.LengthKm)
        {
            return default;
        }

        var (layer, x) = (mesh.Layers[to.Layer], (from.XKm + to.XKm) / 2);
        var cell = layer.IndexAt(x);
        var velocity = layer.Cells[cell].Velocity(x, (from.DepthKm + to.DepthKm) / 2);
        return new(from, to, cell, length, velocity, 1 / (velocity * (to.IsS && layer.ShearRatio > 0 ? layer.ShearRatio : 1)));
    }

    private void Add(ParameterLine line, double xKm, double amount)
    {
        if (!line.Moves || amount == 0)
        {
            return;
        }

        var (left, right, share) = line.At(xKm);
        if (left >= 0)
        {
            row.Add(left, amount * (1 - share));
        }

        if (right >= 0)
        {
            row.Add(right, amount * share);
        }
    }

    private void AddVelocities(in Piece piece)
    {
        var index = piece.To.Layer;
        ref readonly var cell = ref mesh.Layers[index].Cells[piece.Cell];
        double x = (piece.From.XKm + piece.To.XKm) / 2, time = piece.LengthKm * piece.Slowness;
        var (amount, down) = (-time / piece.VelocityKmS, cell.Fraction(x, (piece.From.DepthKm + piece.To.DepthKm) / 2));
        Add(parameters.TopVelocities[index], x, amount * (1 - down));
        var across = (x - cell.LeftKm) / cell.WidthKm;
        var (leftIsThin, rightIsThin) = (IsFaded(cell, cell.LeftKm), IsFaded(cell, cell.LeftKm + cell.WidthKm));
        if (leftIsThin || rightIsThin)
        {
            Add((leftIsThin ? parameters.TopVelocities : parameters.BottomVelocities)[index], cell.LeftKm, amount * down * (1 - across));
            Add((rightIsThin ? parameters.TopVelocities : parameters.BottomVelocities)[index], cell.LeftKm + cell.WidthKm, amount * down * across);
        }
        else
        {
            Add(parameters.BottomVelocities[index], x, amount * down);
        }

        if (piece.To.IsS && mesh.Model.Layers[index].PoissonRatio is < 0.5 and var ratio)
        {
            Add(parameters.PoissonRatios[index], 0, time / (2 * (1 - ratio) * (1 - 2 * ratio)));
        }
    }

    private bool IsFaded(in Trapezoid cell, double xKm) => mesh.Model.UsesRayinvrRules && cell.BottomAt(xKm) - cell.TopAt(xKm) < mesh.ThinKm;

    /// <summary>Adds the amount times the sinking of a point that keeps its fraction of the piece's layer.</summary>
    private void Move(in Piece piece, RayPoint point, double amount)
    {
        var index = piece.To.Layer;
        if (parameters.Depths[index].Moves || parameters.Depths[index + 1].Moves)
        {
            ref readonly var cell = ref mesh.Layers[index].Cells[piece.Cell];
            var down = cell.Fraction(point.XKm, point.DepthKm);
            Add(parameters.Depths[index], point.XKm, amount * (1 - down));
            Add(parameters.Depths[index + 1], point.XKm, amount * down);
        }
    }

    /// <summary>Undoes the move of an end of a piece that does not go with its layer, and gives the change of time with that end's depth.</summary>
    private double Hold(in Piece piece, RayPoint point, int sign)
    {
        var (v, _, gradient) = mesh.Layers[piece.To.Layer].Cells[piece.Cell].Field(point.XKm, point.DepthKm);
        var pull = sign * piece.Vertical - piece.LengthKm / 2 * piece.Slowness * gradient / v;
        Move(piece, point, -pull);
        return pull;
    }

    /// <summary>A site keeps its depth, unless it stands on a layer that a pinched-out one may open above.</summary>
    private void HoldEnd(in Piece piece, RayPoint point, int sign)
    {
        if (piece.To.Layer > 0 && point.DepthKm - mesh.BoundaryAt(0, point.XKm) < mesh.ThinKm)
        {
            Open(0, piece.To.Layer, piece, point.XKm, 1);
        }
        else
        {
            Hold(piece, point, sign);
        }
    }

    /// <summary>Adds the delay that pinched-out layers would cause if they opened.</summary>
    private void Open(int first, int before, in Piece piece, double xKm, int crossings)
    {
        var horizontal = piece.Slowness * (piece.To.XKm - piece.From.XKm) / piece.LengthKm;
        for (var layer = first; layer < before; layer++)
        {
            var slowness = (mesh.Slowness(layer, piece.To.IsS, xKm, double.NegativeInfinity) + mesh.Slowness(layer, piece.To.IsS, xKm, double.PositiveInfinity)) / 2;
            var delay = crossings * Math.Sqrt(Math.Max(0, slowness * slowness - horizontal * horizontal));
            Add(parameters.Depths[layer], xKm, -delay);
            Add(parameters.Depths[layer + 1], xKm, delay);
        }
    }

    /// <summary>A straight piece of a path, with the P velocity and the wave's own slowness at its middle.</summary>
    private readonly record struct Piece(RayPoint From, RayPoint To, int Cell, double LengthKm, double VelocityKmS, double Slowness)
    {
        public double Vertical => Slowness * (To.DepthKm - From.DepthKm) / LengthKm;
    }
}

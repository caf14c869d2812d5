using Moho.Models;
using Moho.Tomography.Forward;
using Moho.Tomography.Setup;

namespace Moho.Tomography;

/// <summary>The distances over which changes of velocity are alike, at the top and at the bottom of the grid.</summary>
public sealed record CorrelationLengths(double TopWidthKm, double BottomWidthKm, double TopHeightKm, double BottomHeightKm)
{
    /// <summary>Those asked for, or else about the finest detail that sites so far apart can show.</summary>
    internal static CorrelationLengths Suited(GridModel grid, RayRequest[] requests, TomographyOptions options)
    {
        double length = grid.X[^1] - grid.X[0], depth = grid.Below[^1] - grid.Below[0];
        var sourceGap = StartingModel.TypicalGap(requests.Select(request => request.Source.X));
        var receiverGap = StartingModel.TypicalGap(requests.Select(request => request.Receiver.X));
        var width = Math.Max(0.7 * sourceGap, 2.5 * receiverGap);
        width = double.IsNaN(width) ? length / 5 : Math.Clamp(width, length / 80, length / 8);
        var (topWidth, bottomWidth) = options.CorrelationWidthKm ?? (width, Math.Max(2.5 * width, 0.75 * depth));
        var (topHeight, bottomHeight) = options.CorrelationHeightKm ?? (depth / 10, depth / 3);
        return new(topWidth, bottomWidth, topHeight, bottomHeight);
    }
}

/// <summary>Choices for <see cref="TravelTimeTomography.Invert"/>. Whatever is left out is chosen from the picks.</summary>
public sealed record TomographyOptions
{
    /// <summary>A grid to start from, which also sets the grid of the result. Its reflectors float: they carry no step in velocity.</summary>
    public GridModel? Start { get; init; }

    /// <summary>A layered model to start from. Each reflection takes the boundary that fits it best, and that boundary's step in velocity moves with it.</summary>
    public LayeredModel2D? LayeredStart { get; init; }

    /// <summary>Starting depths of reflectors. One whose phase is empty takes the next reflection that the picks name.</summary>
    public IReadOnlyList<GridReflector> Reflectors { get; init; } = [];

    /// <summary>One uncertainty for every pick, in place of their own.</summary>
    public double? PickErrorS { get; init; }

    /// <summary>The horizontal distance over which changes of velocity are alike, at the top and bottom of the grid.</summary>
    public (double Top, double Bottom)? CorrelationWidthKm { get; init; }

    public (double Top, double Bottom)? CorrelationHeightKm { get; init; }

    /// <summary>The size of the grid's cells, unless it starts from a grid.</summary>
    public (double Width, double Height)? CellKm { get; init; }

    /// <summary>How far the grid reaches below the surface, unless it starts from a grid.</summary>
    public double? DepthKm { get; init; }

    /// <summary>The smoothest model that fits this well is sought.</summary>
    public double TargetChi2 { get; init; } = 1;

    /// <summary>Zero only computes the times of the starting model.</summary>
    public int MaxIterations { get; init; } = 20;

    /// <summary>Whether outliers are weighted down.</summary>
    public bool IsRobust { get; init; } = true;

    /// <summary>Layers too thin for the picks to resolve have no place in the smoothest model, but error bars must allow for them.</summary>
    internal bool AllowsThinLayers { get; init; }

    internal void Check()
    {
        double?[] sizes = [PickErrorS, DepthKm, CellKm?.Width, CellKm?.Height, CorrelationWidthKm?.Top, CorrelationWidthKm?.Bottom, CorrelationHeightKm?.Top, CorrelationHeightKm?.Bottom];
        var fault = sizes.Any(size => size is not (null or (> 1e-9 and < 1e6))) ? "Errors, cells, depths and correlation lengths must be above zero, and in km or s."
            : !(TargetChi2 >= 0) || MaxIterations < 0 ? "The target chi-squared and the number of iterations cannot be negative."
            : Start is not null && LayeredStart is not null ? "Give one starting model, gridded or layered."
            : Start is not null && (CellKm is not null || DepthKm is not null) ? "A starting grid sets the cells and the depth, so they cannot also be given."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}

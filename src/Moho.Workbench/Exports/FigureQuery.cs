using Moho.Workbench.Routes;

namespace Moho.Workbench.Exports;

internal enum ViewName
{
    Survey,
    Records,
    Times,
    Model,
}

/// <summary>The limits of an axis on the page.</summary>
internal sealed record Limits(double Min, double Max);

/// <summary>A view as the page shows it.</summary>
/// <param name="Site">The open gather; -1 for all picks.</param>
/// <param name="Phase">That of the matrix or the time terms; -1 for none in particular.</param>
internal sealed record FigureQuery(ViewName View, string Format, int Site = -1, int Line = 0, double ReductionKmS = 0, int Phase = -1)
{
    public SectionQuery? Section { get; init; }

    public Limits? X { get; init; }

    public Limits? Y { get; init; }

    public double Gain { get; init; } = 1;

    public bool IsTimeDown { get; init; }

    public bool ShowsModel { get; init; }

    public bool ShowsSynthetics { get; init; }

    public bool ShowsTomogram { get; init; }
}

using Moho.Interpretation;

namespace Moho.Figures.Reports;

internal static class ReflectionSection
{
    /// <summary>Null when there is nothing to show.</summary>
    public static ReportSection? Build(Findings findings) => null;
}

using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>
/// Gives each site the surest Moho that any method found under it. The methods share their picks, so their results are
/// chosen between and never averaged.
/// </summary>
internal static class BestMoho
{
    // A section speaks for sites this far off it, as a fraction of the Moho's depth.
    private const double Reach = 0.3;
    private const int LeastReflections = 50;

    public static IReadOnlyList<SiteCrust> Choose(Findings findings) => [.. findings.Sites.Select(crust => Choose(crust, findings))];

    private static SiteCrust Choose(SiteCrust crust, Findings findings)
    {
        // Ray tracing allows for gradients and lateral change, which the other methods' errors leave out, so it comes first.
        // Reflections come next: a Pn term is an average over tens of km, and shares the error of its velocity.
        var traced = findings.Sections.Select(section => FromRays(crust.Site, section)).Where(depth => depth is not null).MinBy(depth => depth!.Value.StandardError);
        var reflected = findings.Reflections?.MohoKmAt(crust.Site);
        if ((traced ?? reflected) is not { } best)
        {
            return crust;
        }

        var moho = new BoundaryDepth(crust.Moho?.Phase ?? "PmP", best, crust.Moho?.OffsetKm ?? 0, IsInterpolated: false) { Method = traced is null ? DepthMethod.Reflections : DepthMethod.RayTracing };
        return crust with
        {
            Moho = moho,
            MohoIsMinimum = false,
            Boundaries = crust.Moho is null ? [.. crust.Boundaries, moho] : [.. crust.Boundaries.Select(boundary => boundary == crust.Moho ? moho : boundary)],
        };
    }

    // With few reflections, the traced Moho rests on an assumed lower crust.
    private static Estimate? FromRays(Site site, CrustalSection section) =>
        section.Refinement is { Moho: { } moho } refinement && section.Survey.FindSite(site.Id, site.Kind) is { XKm: { } xKm } placed
        && (section.IsFromRanges || Math.Abs(section.Profile.Project(placed)!.Value.OffLineKm) <= Reach * moho.DepthKm.At(xKm))
        && refinement.After.Picks.Count(pick => Phases.Same(pick.Pick.Phase, "PmP")) >= LeastReflections
            ? new(moho.DepthKm.At(xKm), moho.ErrorKm.At(xKm))
            : null;
}

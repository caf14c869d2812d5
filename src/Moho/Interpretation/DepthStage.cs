using Moho.Geodesy;
using Moho.Models;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Converts each site's terms to depths, through the refractors that were seen near it.</summary>
internal sealed class DepthStage
{
    // Layers closer in velocity than this cannot be told apart by their delays.
    private const double LeastContrast = 1.025;

    public static readonly Estimate UsualCrustKmS = new(6.3, 0.25);

    private readonly Findings findings;
    private readonly Survey survey;
    private readonly GroundLevel ground;
    private readonly TermField[] fields;

    public DepthStage(Findings findings, IReadOnlyList<SurveyLine> lines)
    {
        (this.findings, survey, ground) = (findings, findings.Survey, new(findings.Survey));
        var placed = lines is [{ IsFromRanges: true } line] ? line.Survey : null;
        MapPoint? Locate(Site site) => placed is null ? survey.Map.Locate(site) : placed.FindSite(site.Id, site.Kind) is { } found ? placed.Map.Locate(found) : null;
        fields = [.. findings.Refractors.Select(refractor => new TermField(refractor, survey, Locate))];
    }

    public IReadOnlyList<SiteCrust> Run()
    {
        var sites = survey.Sites;
        var terms = new LocalTerm[sites.Count][];
        Threads.For(sites.Count, i => terms[i] = [.. fields.Select(field => field.At(sites[i]))]);

        // A refractor seen near a third of the sites, or the most widely seen in the crust, is assumed wherever no local one was found.
        var reach = fields.Select((_, k) => terms.Count(site => site[k].IsNear)).ToArray();
        var widest = Enumerable.Range(0, fields.Length).Where(k => !fields[k].Refractor.IsMantle && fields[k].VelocityKmS >= RefractorStage.BasementKmS).OrderByDescending(k => reach[k]).FirstOrDefault(-1);
        var isRegional = reach.Select((count, k) => k == widest || 3 * count >= reach.Max()).ToArray();
        var crusts = new SiteCrust[sites.Count];
        Threads.For(sites.Count, i => crusts[i] = Under(sites[i], Stack(terms[i], isRegional)));
        return crusts;
    }

    private List<(TermField Field, LocalTerm Term)> Stack(LocalTerm[] terms, bool[] isRegional)
    {
        var hasLocal = terms.Where((term, k) => term.IsNear && !isRegional[k] && !fields[k].Refractor.IsMantle).Any();
        var deepest = Array.FindLastIndex(terms, term => term.IsNear);
        var stack = new List<(TermField Field, LocalTerm Term)>();
        for (var k = 0; k <= deepest; k++)
        {
            if (!terms[k].IsNear && (hasLocal || !isRegional[k]))
            {
                continue;
            }

            if (stack.Count == 0 || fields[k].VelocityKmS >= LeastContrast * stack[^1].Field.VelocityKmS)
            {
                stack.Add((fields[k], terms[k]));
            }
            else if (terms[k].IsOwn && !stack[^1].Term.IsOwn)
            {
                stack[^1] = (fields[k], terms[k]);
            }
        }

        return stack;
    }

    private SiteCrust Under(Site site, List<(TermField Field, LocalTerm Term)> stack)
    {
        var groundKm = ground.DepthKm(site);
        if (stack.Count == 0)
        {
            return new(site, groundKm, []);
        }

        var mantle = stack.FindIndex(layer => layer.Field.Refractor.IsMantle);
        var basement = findings.IsShallow ? stack.Count - 1 : stack.FindIndex(layer => layer.Field.VelocityKmS >= RefractorStage.BasementKmS && !layer.Field.Refractor.IsMantle);
        var measured = survey.Settings.CrustVelocityKmS is { } given ? new Estimate(given, null) : findings.Reflections?.CrustVelocityAt(site);
        var crust = mantle < 0 ? null : measured ?? (basement < 0 ? UsualCrustKmS : null);
        var cover = findings.CoverVelocityKmS.Value * LeastContrast < stack[0].Field.VelocityKmS ? findings.CoverVelocityKmS : RefractorStage.AssumedCover(stack[0].Field.VelocityKmS);
        Estimate[] inputs = [cover, .. stack.Select(layer => layer.Field.Refractor.VelocityKmS), .. stack.Select(layer => new Estimate(layer.Term.TermS, layer.Term.ErrorS)), crust ?? default];
        (double DepthKm, double OffsetKm)[] Convert(double[] x) => Depths(x, stack, mantle, crust is null ? null : basement);

        // Steps of a whole standard error see the kinks where a layer thins to nothing, which derivatives would miss.
        var values = inputs.Select(input => input.Value).ToArray();
        var best = Convert(values);
        var variances = new double[stack.Count];
        foreach (var (index, input) in inputs.Index().Where(entry => entry.Item.StandardError > 0))
        {
            var shifts = new[] { -1, 1 }.Select(sign => Convert([.. values.Select((value, j) => j == index ? value + sign * input.StandardError!.Value : value)])).ToArray();
            for (var n = 0; n < stack.Count; n++)
            {
                variances[n] += shifts.Average(shifted => Math.Pow(shifted[n].DepthKm - best[n].DepthKm, 2));
            }
        }

        // A boundary held at the surface by a negative term is still no surer than that term.
        double LeastErrorKm(int n) => n > 0 ? 0 : stack[0].Term.ErrorS / VerticalSlowness.Of(cover.Value, stack[0].Field.VelocityKmS) / 2;
        var boundaries = stack.Select((layer, n) => new BoundaryDepth(
            layer.Field.Refractor.Phase, new(groundKm + best[n].DepthKm, Math.Max(Math.Sqrt(variances[n]), LeastErrorKm(n))), best[n].OffsetKm, !layer.Term.IsOwn)).ToList();
        return new(site, groundKm, boundaries)
        {
            Basement = basement >= 0 && stack[basement].Term.IsNear ? boundaries[basement] : null,
            Moho = mantle >= 0 ? boundaries[mantle] : null,
            MohoIsMinimum = mantle >= 0 && crust is null,
        };
    }

    /// <param name="x">The cover's velocity, each refractor's, each term, and the crust's mean velocity.</param>
    /// <param name="meanBelow">The layer below whose top that mean velocity applies: -1 for the surface, null for no mean.</param>
    private static (double DepthKm, double OffsetKm)[] Depths(double[] x, List<(TermField Field, LocalTerm Term)> stack, int mantle, int? meanBelow)
    {
        var count = stack.Count;
        var velocities = x[..(count + 1)];
        var terms = stack.Select((layer, n) => x[count + 1 + n] - layer.Term.LeverKm * (1 / velocities[n + 1] - 1 / layer.Field.VelocityKmS)).ToArray();
        var depths = Through(velocities, terms);
        if (meanBelow is { } top)
        {
            // With no basement seen, the mean stands for all the rock between the last known layer and the mantle.
            var last = top < 0 ? mantle - 1 : top;
            var above = last < 0 ? [] : Through(velocities[..(last + 2)], terms[..(last + 1)]);
            var thicknesses = above.Select((depth, n) => depth.DepthKm - (n == 0 ? 0 : above[n - 1].DepthKm)).ToArray();
            var known = thicknesses.Select((thickness, n) => (ThicknessKm: thickness, VelocityKmS: Math.Min(velocities[n], velocities[mantle + 1] / LeastContrast))).ToList();
            double[] pair = [Math.Min(x[^1], velocities[mantle + 1] / LeastContrast), velocities[mantle + 1]];
            var crustKm = TermDepths.Thicknesses(pair, [terms[mantle]], known);
            var moho = (DepthKm: thicknesses.Sum() + crustKm[0], OffsetKm: TermDepths.OffsetKm(pair, crustKm, 0) + known.Sum(layer => layer.ThicknessKm * VerticalSlowness.Offset(layer.VelocityKmS, pair[1])));
            depths = [.. depths.Select((depth, n) => n == mantle ? moho : depth with { DepthKm = n < mantle ? Math.Min(depth.DepthKm, moho.DepthKm) : Math.Max(depth.DepthKm, moho.DepthKm) })];
        }

        return depths;
    }

    private static (double DepthKm, double OffsetKm)[] Through(double[] velocitiesKmS, double[] termsS)
    {
        // A velocity shifted by its error must not overtake the one below.
        var rising = velocitiesKmS.ToArray();
        for (var n = rising.Length - 2; n >= 0; n--)
        {
            rising[n] = Math.Clamp(rising[n], 0.02 * rising[n + 1], rising[n + 1] / 1.01);
        }

        var thicknesses = TermDepths.Thicknesses(rising, termsS, []);
        return [.. termsS.Select((_, n) => (thicknesses.Take(n + 1).Sum(), TermDepths.OffsetKm(rising, thicknesses, n)))];
    }

    /// <summary>Says what the final depths rest on.</summary>
    public static void Describe(Findings findings, Notes notes)
    {
        var (crusts, survey) = (findings.Sites, findings.Survey);
        if (crusts.Any(crust => crust.Boundaries.Any(boundary => boundary.IsInterpolated)))
        {
            notes.Assume("Where a site has no pick from a refractor, its delay comes from its neighbours, with a wider error. Such depths are marked as interpolated.", "Add picks of that phase at the site.");
        }

        var withMoho = crusts.Where(crust => crust.Moho is not null).ToList();
        if (survey.Settings.CrustVelocityKmS is { } given)
        {
            notes.Assume($"The crust below the basement has the given mean velocity, {given} km/s.", "--crust-velocity V");
        }
        else if (withMoho.Count > 0 && findings.Refractors.All(r => r.IsMantle || r.VelocityKmS.Value < RefractorStage.BasementKmS) && findings.Reflections is null)
        {
            notes.Assume($"No crustal refractor was observed, so the crust's mean velocity is taken as {UsualCrustKmS} km/s.", "--crust-velocity V");
        }

        if (withMoho.Count(crust => crust.MohoIsMinimum) is > 0 and var minima)
        {
            notes.Assume("Each crustal layer keeps its refractor's velocity down to the next boundary.", "--crust-velocity V, or add PmP picks");
            notes.Warn("moho-minimum", $"The Moho depth is only a minimum under {(minima == withMoho.Count ? "every site" : $"{minima:N0} of {withMoho.Count:N0} sites")}: "
                + "first arrivals cannot see faster rock low in the crust, which would put it deeper, often by 1 to 4 km. PmP picks near those sites would settle it.");
        }
        else if (withMoho.Count == 0 && !findings.IsShallow && survey.Picks.Any(pick => pick.RangeKm > 30))
        {
            notes.Warn("no-moho", "There are no Pn picks, so first arrivals give no Moho depth. Pn arrives first beyond about four times the crust's thickness.");
        }
    }
}

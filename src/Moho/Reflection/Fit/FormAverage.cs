using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;

namespace Moho.Reflection;

/// <summary>Combines the fits of all forms of crust by their evidence. The spread between forms joins each one's own error.</summary>
internal sealed class FormAverage
{
    // Crusts with more layers than any form has move the depth by about this share of it, in trials, and leave no misfit to show it.
    // The share grows in proportion where the velocity rises, from top to bottom, by more than the usual fraction.
    private const double UnseenLayering = 0.007, UsualRise = 0.1;
    private readonly ReflectionData data;
    private readonly ReflectorSolver solver;
    private readonly List<(FormFit Fit, double Probability)> weighed;
    private readonly FormFit best;

    public FormAverage(ReflectionData data, ReflectorSolver solver, List<FormFit> fits)
    {
        (this.data, this.solver) = (data, solver);
        var finite = fits.FindAll(fit => double.IsFinite(fit.LogEvidence));
        best = finite.MaxBy(fit => fit.LogEvidence)
            ?? throw new UndeterminedException("no-convergence", "No layered overburden gives these times. Check their units and phase labels.");
        var total = finite.Sum(fit => Math.Exp(fit.LogEvidence - best.LogEvidence));
        weighed = [.. finite.Select(fit => (fit, Math.Exp(fit.LogEvidence - best.LogEvidence) / total))];
    }

    /// <summary>Averaged over depth, under a site with this delay.</summary>
    public static double MeanVelocityKmS(ReflectionData data, Overburden crust, double delayS, double depthKm, bool withCover)
    {
        var slabs = Column(crust, new(0, data.LevelKm + (withCover ? 0 : crust.CoverKm(delayS))), withCover ? delayS : 0, depthKm);
        var rock = crust.Known is null ? slabs : [.. slabs.SkipWhile((slab, i) => slab.FastestKmS < 1.56 && i + 1 < slabs.Length)];
        return rock.Sum(slab => slab.ThicknessKm * (slab.TopKmS + slab.BottomKmS) / 2) / rock.Sum(slab => slab.ThicknessKm);
    }

    public ReflectorFit Describe(LinePicks line)
    {
        var residuals = line.Picks.Select((placed, i) => new ReflectionResidual(placed, best.Rows[i].ReflectsAtKm, best.Rows[i].Residual, solver.IsOutlier(i))).ToList();
        var folds = new int[data.NodesKm.Length];
        foreach (var residual in residuals.Where(residual => !residual.IsOutlier))
        {
            folds[folds.Length == 1 ? 0 : Math.Clamp((int)Math.Floor((residual.ReflectsAtKm - data.NodesKm[0]) / data.BinKm + 0.5), 0, folds.Length - 1)]++;
        }

        var shares = folds.Select(fold => (double)fold / folds.Sum()).ToArray();
        double MeanDepth(double[] unknowns) => Vectors.Dot(shares, unknowns);
        double Velocity(ReflectorModel model, double[] unknowns, bool withCover) =>
            MeanVelocityKmS(data, model.Form.Build(unknowns[model.FirstCrust..]), unknowns[model.MeanDelay], MeanDepth(unknowns), withCover);

        var velocity = Average((model, unknowns) => Velocity(model, unknowns, false));
        if (!(velocity.StandardError < 0.1 * velocity.Value))
        {
            throw ReflectionData.NoMoveout(line.Phase);
        }

        var depths = folds.Index().Where(node => node.Item > 0).Select(node => new ReflectorDepth(data.NodesKm[node.Index], Widened(Unknown(node.Index)), node.Item));
        return new(line, velocity, [.. depths], residuals)
        {
            MeanDepthKm = Widened(Average((_, unknowns) => MeanDepth(unknowns))),
            WholeVelocityKmS = Average((model, unknowns) => Velocity(model, unknowns, true)),
            BasementKm = data.LevelKm + best.Model.Crust.CoverKm(best.Model.Unknowns[best.Model.MeanDelay]),
            Overburden = Layers(MeanDepth(best.Model.Unknowns)),
            Basement = data.HasBasementPicks ? [.. Basement()] : [],
            Trials = [.. weighed.OrderByDescending(entry => entry.Probability).Select(entry => new OverburdenTrial(
                entry.Fit.Model.Form.Name, entry.Probability, Velocity(entry.Fit.Model, entry.Fit.Model.Unknowns, false), MeanDepth(entry.Fit.Model.Unknowns),
                Statistics.Rms(entry.Fit.Rows.Take(residuals.Count).Where((_, i) => !solver.IsOutlier(i)).Select(row => row.Residual))))],
            PhasesUsed = [.. new[] { data.HasBasementPicks ? "Pg" : null, data.MidCrust is null
                ? null : "PcP", data.LowerCrustKmS is null ? null : "P*" }.OfType<string>()],
            Warnings = [.. line.Warnings, .. Doubts(line, residuals)],
        };
    }

    private static Slab[] Column(Overburden crust, RayEnd end, double delayS, double depthKm)
    {
        var slabs = new Slab[crust.MaxSlabs];
        return slabs[..crust.Fill(slabs, end, delayS, depthKm)];
    }

    private Estimate Widened(Estimate depthKm)
    {
        var crust = best.Model.Crust;
        var rise = Column(crust, new(0, data.LevelKm), 0, depthKm.Value).Select(slab => slab.BottomKmS).DefaultIfEmpty().Last() / crust.TopKmS - 1;
        var unseenKm = crust.Known is null ? UnseenLayering * Math.Max(1, rise / UsualRise) * (depthKm.Value - data.LevelKm) : 0;
        return depthKm with { StandardError = double.Hypot(depthKm.StandardError!.Value, unseenKm) };
    }

    private Estimate Unknown(int index) => Mix(fit => (fit.Model.Unknowns[index], [.. fit.Model.Unknowns.Select((_, i) => i == index ? 1.0 : 0)]));

    private Estimate Average(Func<ReflectorModel, double[], double> property) =>
        Mix(fit => (property(fit.Model, fit.Model.Unknowns), ErrorPropagation.Gradient(unknowns => property(fit.Model, unknowns), fit.Model.Unknowns)));

    private Estimate Mix(Func<FormFit, (double Value, double[] Gradient)> property)
    {
        var parts = weighed.Where(entry => entry.Probability > 1e-4).Select(entry =>
        {
            var (value, gradient) = property(entry.Fit);
            return (entry.Probability, Value: value, Variance: Vectors.Dot(gradient, entry.Fit.Normal.Solve(gradient)));
        }).ToList();
        var mean = parts.Sum(part => part.Probability * part.Value) / parts.Sum(part => part.Probability);
        return new(mean, Math.Sqrt(parts.Sum(part => part.Probability * (part.Variance + Math.Pow(part.Value - mean, 2)))));
    }

    private LayeredModel1D Layers(double depthKm)
    {
        var crust = best.Model.Crust;
        var top = crust.Known is null && data.LevelKm > 0 && data.Observations.Any(pick => pick.Shot.WaterKm > 0) ? new RayEnd(data.LevelKm, data.LevelKm) : default;
        var slabs = Column(crust, top, Math.Max(0, best.Model.Unknowns[best.Model.MeanDelay]), depthKm).Where(slab => slab.ThicknessKm > 1e-4 * depthKm).ToList();
        var layers = slabs.Select(slab => new Layer1D(slab.ThicknessKm, slab.TopKmS) { VpBottomKmS = slab.BottomKmS == slab.TopKmS ? null : slab.BottomKmS });
        return new([.. layers, new(0, slabs.Count > 0 ? slabs[^1].BottomKmS : crust.TopKmS)]);
    }

    private IEnumerable<(Surveys.Site, double)> Basement() => data.DelaySites.SelectMany((sites, i) =>
        sites.Select(site => (site, site.GroundDepthKm + Math.Max(0, best.Model.Crust.CoverKm(best.Model.Unknowns[best.Model.FirstDelay + i])))));

    private IEnumerable<Warning> Doubts(LinePicks line, List<ReflectionResidual> residuals)
    {
        if (line.Profile is null)
        {
            yield return new("no-positions", "The sites have no positions, so the reflector was taken to be level. Give x_km or coordinates in sites.csv to map it.");
        }
        else if (line.Picks.GroupBy(placed => Math.Round(placed.MidpointKm / data.BinKm))
            .All(bin => bin.Max(one => one.Pick.RangeKm) - bin.Min(one => one.Pick.RangeKm) < 4 * data.BinKm))
        {
            yield return new("single-fold",
                "No part of the reflector is seen at two different offsets, so velocity trades off against dip. "
                + "The result assumes a smooth reflector that dips by about 2° at most.");
        }

        if (!data.HasBasementPicks && best.Model.Crust.Known is null)
        {
            yield return new("overburden-unmeasured",
                "No Pg picks measure the cover, "
                + "so the layering comes from the reflection's own curvature and from what crusts are usually like. The errors allow for that.");
        }

        if (best.Model.Crust is { Known: not null } given && best.Model.Unknowns.Take(best.Model.FirstDelay).Average() < given.BoundaryKm)
        {
            yield return new("inside-overburden",
                $"The reflector lies above the top of the last given layer, at {given.BoundaryKm:G3} km. Remove the layers beneath it from the overburden.");
        }

        if (residuals.FindAll(residual => residual.IsOutlier) is { Count: > 0 } outliers)
        {
            var names = outliers.OrderByDescending(one => Math.Abs(one.ResidualS))
                .Select(one => $"{one.Pick.Pick.Shot} to {one.Pick.Pick.Station} ({one.ResidualS:+0.###;-0.###} s)");
            yield return new("outliers", $"The fit all but ignores {Prose.Count(outliers.Count, "outlier")} among the {line.Phase} picks: {Prose.List(names, 3)}.");
        }

        if (solver.Scales[(int)RowGroup.Reflections] is var scatterS
            && scatterS > (double.IsNaN(data.StatedErrorsS[0]) ? 0.04 * data.VerticalTimeS : 2 * data.StatedErrorsS[0]))
        {
            yield return new("poor-fit",
                $"The {line.Phase} picks scatter by {scatterS:G2} s, which is more than picking should explain. "
                + "Some may belong to another phase, or the structure may be rougher than this fit allows.");
        }
    }
}

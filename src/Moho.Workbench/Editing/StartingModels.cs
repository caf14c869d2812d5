using Moho.Interpretation;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Workbench.Editing;

/// <summary>First models for a line that has none.</summary>
internal static class StartingModels
{
    /// <summary>The section that the whole survey's time terms give along this line.</summary>
    public static LayeredModel2D FromTimeTerms(Snapshot snapshot, ModelLine line, CancellationToken cancellation)
    {
        var findings = Interpreter.Run(snapshot.Survey, new() { IsQuick = true }, null, cancellation);
        var known = findings.Sites.Select(crust => (crust.Site.Id, crust.Site.Kind)).ToHashSet();
        var sites = new Survey(line.Sites.OfType<Site>().Where(site => known.Contains((site.Id, site.Kind))), []);
        var survey = findings.Survey.With(sites.Sites,
            findings.Survey.AllPicks.Where(pick => sites.FindSite(pick.Shot) is not null && sites.FindSite(pick.Station) is not null));
        var model = SectionBuilder.Build(new(line.Profile ?? Profile.Fit(survey), survey), findings)?.Model
            ?? throw new UndeterminedException("no-section", "Too few sites on this profile have time terms to draw a section. Start from a sketch instead.");

        // The section leaves out distant shots, whose rays still need a model to start in.
        var reached = survey.Picks.SelectMany(pick => new[] { survey.ShotOf(pick).XKm!.Value, survey.StationOf(pick).XKm!.Value }).ToList();
        return model with { XMinKm = reached.Append(model.XMinKm).Min(), XMaxKm = reached.Append(model.XMaxKm).Max() };
    }

    /// <summary>Two level layers of ordinary rock, which owe nothing to the picks.</summary>
    public static LayeredModel2D Sketch(Snapshot snapshot, ModelLine line)
    {
        var sites = line.Sites.OfType<Site>().DistinctBy(site => site.XKm).OrderBy(site => site.XKm).ToList();
        var (fromKm, toKm) = sites.Count > 1 ? (sites[0].XKm!.Value, sites[^1].XKm!.Value) : (0, snapshot.IsNearSurface ? 0.1 : 200);
        var lengthKm = toKm - fromKm;
        var nodes = Interpolation.Spaced(fromKm, toKm, 7);
        var ground = sites.Count > 1 ? new NodeLine(sites.Where((_, i) => i % (1 + sites.Count / 60) == 0 || i == sites.Count - 1)
            .Select(site => new Node(site.XKm!.Value, site.GroundDepthKm, NodeFreedom.Fixed)))
            : NodeLine.Constant(0, NodeFreedom.Fixed);
        var (thicknessKm, top, bottom, below) = lengthKm < 2 ? (lengthKm / 15, 0.5, 0.8, 2.0) : lengthKm < 60 ? (lengthKm / 20, 2.5, 3.5, 5.5) : (30, 6.0, 6.8, 8.0);
        var depthKm = ground.Nodes.Max(node => node.Value) + thicknessKm;
        List<Layer2D> layers =
        [
            new(ground, NodeLine.Constant(top), NodeLine.Constant(bottom)) { Name = lengthKm < 60 ? "cover" : "crust" },
            new(new(nodes.Select(x => new Node(x, depthKm))), NodeLine.Constant(below),
                NodeLine.Constant(1.03 * below)) { Name = lengthKm < 60 ? "basement" : "mantle" },
        ];
        if (sites.Exists(site => site.WaterDepthKm > 0))
        {
            var sea = new NodeLine(ground.Nodes.Select(node => node with { Value = Math.Min(0, node.Value) }));
            layers.Insert(0, new(sea, NodeLine.Constant(RockProperties.WaterVelocityKmS, NodeFreedom.Fixed)) { Name = "water", PoissonRatio = 0.5 });
        }

        return new(fromKm, toKm, layers, NodeLine.Constant(depthKm + 2 * thicknessKm, NodeFreedom.Fixed));
    }
}

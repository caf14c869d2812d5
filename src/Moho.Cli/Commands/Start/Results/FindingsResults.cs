using System.Text.Json;
using Moho.Cli.Commands.Refraction;
using Moho.Figures.Interpretation;
using Moho.Formats.Models;
using Moho.Formats.Tables;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

/// <summary>An interpretation as tables, models and JSON.</summary>
internal static class FindingsResults
{
    /// <summary>Writes the files, and returns the object for the JSON.</summary>
    public static object Save(Findings findings, ResultFolder results)
    {
        var folder = results.Folder;
        TableWriter.Write(Path.Combine(folder, "refractors.csv"), "phase,velocity_km_s,velocity_se_km_s,is_apparent,picks,rms_s,sigma_s", findings.Refractors.Select(r =>
            new object?[] { r.Phase, r.VelocityKmS.Value, r.VelocityKmS.StandardError, r.IsApparent, r.Solution.Residuals.Count, r.Solution.RmsS, r.Solution.SigmaS }));
        TimeTermOutput.WriteTables(folder, [.. findings.Refractors.Select(r => (r.Phase, r.Solution))]);
        TableWriter.Write(
            Path.Combine(folder, "depths.csv"),
            "id,kind,line,ground_depth_km,basement_depth_km,basement_depth_se_km,basement_is_interpolated,moho_depth_km,moho_depth_se_km,moho_is_interpolated,moho_is_minimum,moho_method",
            findings.Sites.Select(s => new object?[]
            {
                s.Site.Id, $"{s.Site.Kind}".ToLowerInvariant(), s.Site.Line, s.GroundDepthKm, s.Basement?.DepthKm.Value, s.Basement?.DepthKm.StandardError, s.Basement?.IsInterpolated,
                s.Moho?.DepthKm.Value, s.Moho?.DepthKm.StandardError, s.Moho?.IsInterpolated, s.Moho is null ? null : s.MohoIsMinimum,
                s.Moho is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName($"{s.Moho.Method}"),
            }));
        TableWriter.Write(Path.Combine(folder, "boundaries.csv"), "id,kind,phase,depth_km,depth_se_km,offset_km,is_interpolated", findings.Sites.SelectMany(s => s.Boundaries.Select(b =>
            new object?[] { s.Site.Id, $"{s.Site.Kind}".ToLowerInvariant(), b.Phase, b.DepthKm.Value, b.DepthKm.StandardError, b.OffsetKm, b.IsInterpolated })));
        return new
        {
            refractors = findings.Refractors.Select(r => new
            {
                phase = r.Phase,
                velocity_km_s = r.VelocityKmS.Value,
                velocity_se_km_s = r.VelocityKmS.StandardError,
                is_apparent = r.IsApparent,
                picks = r.Solution.Residuals.Count,
                rms_s = r.Solution.RmsS,
                outliers = r.Solution.Outliers.Count,
            }),
            cover_velocity_km_s = findings.CoverVelocityKmS.Value,
            sites = findings.Sites.Select(Json),
            reflections = findings.Reflections is { } reflections ? ReflectionResults.Save(reflections, folder) : null,
            profiles = findings.Sections.Select(section => Save(section, results, $"profiles/{SectionFigures.FileLabel(section, findings)}")).ToList(),
            assumptions = findings.Assumptions.Select(assumption => new { statement = assumption.Statement, @override = assumption.Override }),
        };
    }

    private static object Json(SiteCrust crust) => new
    {
        id = crust.Site.Id,
        kind = crust.Site.Kind,
        line = crust.Site.Line,
        ground_depth_km = crust.GroundDepthKm,
        basement_depth_km = crust.Basement?.DepthKm.Value,
        basement_depth_se_km = crust.Basement?.DepthKm.StandardError,
        basement_is_interpolated = crust.Basement?.IsInterpolated,
        moho_depth_km = crust.Moho?.DepthKm.Value,
        moho_depth_se_km = crust.Moho?.DepthKm.StandardError,
        moho_is_interpolated = crust.Moho?.IsInterpolated,
        moho_is_minimum = crust.Moho is null ? (bool?)null : crust.MohoIsMinimum,
        moho_method = crust.Moho?.Method,
    };

    // Each profile's folder is a survey with a model, which trace, invert and open take as it is.
    private static object Save(CrustalSection section, ResultFolder results, string place)
    {
        var folder = Path.Combine(results.Folder, place);
        results.Save(place, section.Survey.With(settings: section.Survey.Settings with { Profiles = [], Recordings = [], Ties = [], FixedTerms = [] }));
        Model2DFiles.Write(section.Model, Path.Combine(folder, "time-term-model.json"));
        results.Save($"{place}/model.json", path => Model2DFiles.Write(section.Refinement?.Model ?? section.Model, path));
        var best = section.Refinement?.Moho ?? section.Moho;
        var moho = best?.DepthKm.Nodes.Select(node => new { x_km = node.XKm, depth_km = node.Value, se_km = best.ErrorKm.At(node.XKm) }).ToList() ?? [];
        TableWriter.Write(Path.Combine(folder, "moho.csv"), "x_km,depth_km,se_km", moho.Select(node => new object?[] { node.x_km, node.depth_km, node.se_km }));
        return new
        {
            name = section.Name,
            folder,
            from_km = section.Model.XMinKm,
            to_km = section.Model.XMaxKm,
            moho,
            refinement = section.Refinement is { } refinement ? RefinementResults.Save(refinement, section, folder) : null,
            tomogram = section.Tomogram is { } tomogram ? TomogramResults.Save(tomogram, section, folder) : null,
            gravity = section.Gravity is { } gravity ? GravityResults.Save(gravity, section, folder) : null,
        };
    }
}

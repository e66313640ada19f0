using System.Reflection;
using System.Runtime.CompilerServices;

namespace Framewatch.EndToEndTests.Contracts;

/// <summary>
/// An assembly's public types and members as <see cref="Terms"/>. A line has all that a caller depends on, from source or as a
/// binary: the assembly, the full signature, the parameters' names, and the values that a compiler copies into the caller.
/// </summary>
internal static class TypeTerms
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>A type that has moved to another assembly still counts, if this one forwards it.</summary>
    public static IEnumerable<string> Of(Assembly assembly) =>
        assembly.GetExportedTypes().Concat(assembly.GetForwardedTypes())
            .Where(type => type.IsVisible && type.Namespace?.StartsWith("Framewatch", StringComparison.Ordinal) == true)
            .SelectMany(type => Of(type, $"[{assembly.GetName().Name}] {type.FullName}"))
            .Order(StringComparer.Ordinal);

    public static IEnumerable<string> Of(Type type, string subject)
    {
        yield return subject;
        yield return $"{subject} is {KindOf(type)}";
        for (var parent = type.BaseType; parent?.BaseType is not null && !type.IsValueType; parent = parent.BaseType)
        {
            yield return $"{subject} : {Name(parent)}";
        }

        foreach (var implemented in type.GetInterfaces().Where(other => other.IsVisible && !type.IsEnum))
        {
            yield return $"{subject} : {Name(implemented)}";
        }

        foreach (var member in type.GetMembers(Declared))
        {
            if (member.IsDefined(typeof(RequiredMemberAttribute)) && member is not Type)
            {
                yield return Terms.Demand(subject, $"requires {member.Name}");
            }

            if (Describe(member) is not { } described)
            {
                continue;
            }

            yield return $"{subject} {described}";
            if (member is MethodInfo { IsAbstract: true })
            {
                yield return Terms.Demand(subject, $"must implement {described}");
            }

            foreach (var optional in (member as MethodBase)?.GetParameters().Where(parameter => parameter.IsOptional) ?? [])
            {
                yield return $"{subject} {member.Name} may be called without {optional.Name}";
            }
        }
    }

    private static string KindOf(Type type) => type switch
    {
        { IsEnum: true } => $"an enum of {Name(type.GetEnumUnderlyingType())}",
        { IsValueType: true } => "a struct",
        { IsInterface: true } => "an interface",
        { IsSealed: false } => "a class that can be derived from",
        _ => "a class",
    };

    /// <summary>Null for what callers cannot reach. Properties and events are covered by their accessors.</summary>
    private static string? Describe(MemberInfo member) => member switch
    {
        FieldInfo { IsPublic: true, IsLiteral: true } constant => $"{constant.Name} = {constant.GetRawConstantValue()}",
        FieldInfo { IsPublic: true, IsSpecialName: false } field =>
        $"{Static(field.IsStatic)}{field.Name}: {Name(field.FieldType)}",
        MethodBase method when method.IsPublic || (method.IsFamily && !method.DeclaringType!.IsSealed) =>
            $"{Static(method.IsStatic)}{method.Name}({Parameters(method)}){Result(method)}",
        _ => null,
    };

    private static string Parameters(MethodBase method) =>
        string.Join(", ", method.GetParameters().Select(parameter => $"{Name(parameter.ParameterType)} {parameter.Name}"));

    private static string Static(bool isStatic) => isStatic ? "static " : "";

    /// <summary>An init accessor differs from a setter only by a modifier of its result.</summary>
    private static string Result(MethodBase method) => method is not MethodInfo { ReturnParameter: var result } ? ""
        : result.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)) ? " init"
        : $": {Name(result.ParameterType)}";

    /// <summary>With no namespace, which every type's own line holds.</summary>
    private static string Name(Type type) => type.IsGenericType
        ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Name))}>"
        : type.Name;
}

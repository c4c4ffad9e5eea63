<?xml version="1.0"?>
<!--
  The 7-DOF Barrett WAM with an open BarrettHand. The root is the underside of the base, and the
  shoulder is 0.346 m above it. At q = 0 the arm points straight up.

  Numbers are from:
    jhu-lcsr/barrett_model: frames, names, velocity limits, damping, and the sizes of the links;
    personalrobotics/herb_description: position limits and Barrett's mass properties;
    OpenRAVE's wam7.kinbody.xml: effort limits, rotor inertias and the base's mass properties;
    gtrll/gpmp2: where the fingers are.
  The primitive shapes and the acceleration limits are ours. The hand has a shape but no mass, as
  Barrett's figures are for the bare arm.
-->
<robot name="wam">
  <material name="light"><color rgba="0.82 0.83 0.85 1"/></material>
  <material name="dark"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="blue"><color rgba="0.15 0.4 0.75 1"/></material>

  <link name="base_link">
    <inertial>
      <origin xyz="-0.0202 0 0.08"/><mass value="9.9706"/>
      <inertia ixx="0.1092" iyy="0.1829" izz="0.1176" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.04 0 0.08"/><geometry><box size="0.36 0.28 0.16"/></geometry></collision>
    <visual><origin xyz="-0.04 0 0.08"/><geometry><box size="0.36 0.28 0.16"/></geometry><material name="dark"/></visual>
  </link>

  <link name="shoulder_yaw_link">
    <inertial>
      <origin xyz="-0.004434 -0.000665 -0.12189"/><mass value="10.76769"/>
      <inertia ixx="0.13488033" iyy="0.0904633" izz="0.11328369" ixy="-0.00012485" ixz="0.00213041" iyz="-0.00068555"/>
    </inertial>
    <collision><origin xyz="0 0 -0.14"/><geometry><cylinder radius="0.14" length="0.09"/></geometry></collision>
    <collision><origin xyz="0 0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry></collision>
    <collision><origin xyz="0 -0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry></collision>
    <collision><origin xyz="0 0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry></collision>
    <collision><origin xyz="0 -0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry></collision>
    <visual><origin xyz="0 0 -0.14"/><geometry><cylinder radius="0.14" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 -0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 -0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry><material name="light"/></visual>
  </link>
  <joint name="base_yaw_joint" type="revolute">
    <parent link="base_link"/><child link="shoulder_yaw_link"/>
    <origin xyz="0 0 0.346"/><axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" velocity="2" effort="77.3"/><dynamics damping="0.9"/>
  </joint>

  <link name="shoulder_pitch_link">
    <inertial>
      <origin xyz="-0.00237 -0.015421 0.031056"/><mass value="3.87494"/>
      <inertia ixx="0.02140958" iyy="0.01558906" izz="0.01377875" ixy="-0.00002461" ixz="0.00027172" iyz="0.0018192"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><cylinder radius="0.063" length="0.12"/></geometry></collision>
    <collision><origin xyz="0 -0.0545 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.109"/></geometry></collision>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.063" length="0.12"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 -0.0545 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.109"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="shoulder_pitch_joint" type="revolute">
    <parent link="shoulder_yaw_link"/><child link="shoulder_pitch_link"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2" upper="2" velocity="2" effort="160.6"/><dynamics damping="0.25"/>
  </joint>

  <link name="upper_arm_link">
    <inertial>
      <origin xyz="0.006741 0.000033 0.342492"/><mass value="1.80228"/>
      <inertia ixx="0.05911077" iyy="0.05927043" izz="0.0032455" ixy="0.00000738" ixz="0.00249612" iyz="0.00001767"/>
    </inertial>
    <collision><origin xyz="0 0 0.26"/><geometry><cylinder radius="0.045" length="0.52"/></geometry></collision>
    <collision><origin xyz="0.045 0 0.55" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.04" length="0.096"/></geometry></collision>
    <visual><origin xyz="0 0 0.26"/><geometry><cylinder radius="0.045" length="0.52"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.045 0 0.55" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.04" length="0.096"/></geometry><material name="light"/></visual>
  </link>
  <joint name="shoulder_yaw_joint" type="revolute">
    <parent link="shoulder_pitch_link"/><child link="upper_arm_link"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.8" upper="2.8" velocity="2" effort="95.6"/><dynamics damping="0.75"/>
  </joint>

  <link name="forearm_link">
    <inertial>
      <origin xyz="-0.040015 -0.132717 -0.000229"/><mass value="2.40017"/>
      <inertia ixx="0.01491672" iyy="0.00294463" izz="0.01482922" ixy="0.00150604" ixz="0.00001741" iyz="0.00002109"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><cylinder radius="0.053" length="0.09"/></geometry></collision>
    <collision><origin xyz="-0.045 -0.17 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.22"/></geometry></collision>
    <collision><origin xyz="-0.045 -0.085 0"/><geometry><box size="0.06 0.09 0.111"/></geometry></collision>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.053" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.045 -0.17 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.22"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.045 -0.085 0"/><geometry><box size="0.06 0.09 0.111"/></geometry><material name="light"/></visual>
  </link>
  <joint name="elbow_pitch_joint" type="revolute">
    <parent link="upper_arm_link"/><child link="forearm_link"/>
    <origin xyz="0.045 0 0.55" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.9" upper="3.1" velocity="2" effort="29.4"/><dynamics damping="0.4"/>
  </joint>

  <link name="wrist_yaw_link">
    <inertial>
      <origin xyz="0.000089 0.004358 -0.005112"/><mass value="0.12376"/>
      <inertia ixx="0.00005029" iyy="0.0000627" izz="0.00007582" ixy="-0.00000005" ixz="-0.0000002" iyz="0.00000359"/>
    </inertial>
    <collision><origin xyz="0 0 -0.002"/><geometry><cylinder radius="0.0425" length="0.051"/></geometry></collision>
    <visual><origin xyz="0 0 -0.002"/><geometry><cylinder radius="0.0425" length="0.051"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="wrist_yaw_joint" type="revolute">
    <parent link="forearm_link"/><child link="wrist_yaw_link"/>
    <origin xyz="-0.045 -0.3 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-4.76" upper="1.24" velocity="2" effort="11.6"/><dynamics damping="0.25"/>
  </joint>

  <link name="wrist_pitch_link">
    <inertial>
      <origin xyz="-0.000123 -0.024683 -0.017032"/><mass value="0.41797"/>
      <inertia ixx="0.00055516" iyy="0.00045358" izz="0.00024367" ixy="0.00000074" ixz="0.00000061" iyz="0.0000459"/>
    </inertial>
    <collision><origin xyz="0 -0.018 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0445" length="0.085"/></geometry></collision>
    <collision><origin xyz="0 -0.005 -0.007"/><geometry><cylinder radius="0.03" length="0.103"/></geometry></collision>
    <visual><origin xyz="0 -0.018 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0445" length="0.085"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 -0.005 -0.007"/><geometry><cylinder radius="0.03" length="0.103"/></geometry><material name="light"/></visual>
  </link>
  <joint name="wrist_pitch_joint" type="revolute">
    <parent link="wrist_yaw_link"/><child link="wrist_pitch_link"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-1.6" upper="1.6" velocity="2" effort="11.6"/><dynamics damping="0.05"/>
  </joint>

  <!-- The tool plate, the palm and three spread fingers. -->
  <link name="hand_link">
    <inertial>
      <origin xyz="-0.00008 0.000163 0.056764"/><mass value="0.06865"/>
      <inertia ixx="0.00003773" iyy="0.00003806" izz="0.00007408" ixy="-0.00000019" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.056"/><geometry><cylinder radius="0.0445" length="0.017"/></geometry></collision>
    <collision><origin xyz="0 0 0.105"/><geometry><cylinder radius="0.0445" length="0.09"/></geometry></collision>
    <collision><origin xyz="-0.01 0 0.125"/><geometry><box size="0.109 0.05 0.05"/></geometry></collision>
    <collision><origin xyz="0.075 -0.025 0.14" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry></collision>
    <collision><origin xyz="0.13 -0.025 0.1635" rpy="0 0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry></collision>
    <collision><origin xyz="0.075 0.025 0.14" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry></collision>
    <collision><origin xyz="0.13 0.025 0.1635" rpy="0 0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry></collision>
    <collision><origin xyz="-0.075 0 0.14" rpy="0 -1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry></collision>
    <collision><origin xyz="-0.13 0 0.1635" rpy="0 -0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry></collision>
    <visual><origin xyz="0 0 0.056"/><geometry><cylinder radius="0.0445" length="0.017"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0 0 0.105"/><geometry><cylinder radius="0.0445" length="0.09"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.01 0 0.125"/><geometry><box size="0.109 0.05 0.05"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.075 -0.025 0.14" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.13 -0.025 0.1635" rpy="0 0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.075 0.025 0.14" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.13 0.025 0.1635" rpy="0 0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.075 0 0.14" rpy="0 -1.5708 0"/><geometry><cylinder radius="0.012" length="0.07"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.13 0 0.1635" rpy="0 -0.7563 0"/><geometry><cylinder radius="0.011" length="0.0729"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="palm_yaw_joint" type="revolute">
    <parent link="wrist_pitch_link"/><child link="hand_link"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" velocity="2" effort="2.7"/><dynamics damping="0.05"/>
  </joint>

  <!-- The face of the tool plate. -->
  <link name="tool_link"/>
  <joint name="tool_joint" type="fixed">
    <parent link="hand_link"/><child link="tool_link"/>
    <origin xyz="0 0 0.06"/>
  </joint>

  <!-- What URDF has no field for: see docs/robots.md. Other tools ignore this element. -->
  <pipc version="1" tip="tool_link" pairs="listed">
    <joint name="base_yaw_joint" acceleration="10" armature="0.201"/>
    <joint name="shoulder_pitch_joint" acceleration="10" armature="0.182"/>
    <joint name="shoulder_yaw_joint" acceleration="10" armature="0.067"/>
    <joint name="elbow_pitch_joint" acceleration="10" armature="0.034"/>
    <joint name="wrist_yaw_joint" acceleration="10" armature="0.0033224"/>
    <joint name="wrist_pitch_joint" acceleration="10" armature="0.0033224"/>
    <joint name="palm_yaw_joint" acceleration="10" armature="0.000466939"/>
    <!-- Nested in one another, and kept apart by the joint limits. -->
    <disable_collisions link1="shoulder_yaw_link" link2="upper_arm_link"/>
    <disable_collisions link1="forearm_link" link2="wrist_pitch_link"/>
    <disable_collisions link1="wrist_yaw_link" link2="hand_link"/>
    <!-- Fitted to the collision geometry above, and kept here so that loading is instant. -->
    <sphere link="base_link" xyz="-0.04 0 0.08" radius="0.154"/>
    <sphere link="shoulder_yaw_link" xyz="0 0 -0.14" radius="0.154"/>
    <sphere link="shoulder_yaw_link" xyz="0 0.13 0" radius="0.0985"/>
    <sphere link="shoulder_yaw_link" xyz="0 -0.13 0" radius="0.0985"/>
    <sphere link="shoulder_yaw_link" xyz="-0.04 0.115 -0.07" radius="0.0495"/>
    <sphere link="shoulder_yaw_link" xyz="0.04 0.115 -0.07" radius="0.0495"/>
    <sphere link="shoulder_yaw_link" xyz="-0.04 -0.115 -0.07" radius="0.0495"/>
    <sphere link="shoulder_yaw_link" xyz="0.04 -0.115 -0.07" radius="0.0495"/>
    <sphere link="shoulder_pitch_link" xyz="0 0 0" radius="0.0693"/>
    <sphere link="shoulder_pitch_link" xyz="0 -0.0545 0" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.0433" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.13" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.2167" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.3033" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.39" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0 0 0.4767" radius="0.0495"/>
    <sphere link="upper_arm_link" xyz="0.045 0 0.55" radius="0.044"/>
    <sphere link="forearm_link" xyz="0 0 0" radius="0.0583"/>
    <sphere link="forearm_link" xyz="-0.045 -0.115 0" radius="0.0495"/>
    <sphere link="forearm_link" xyz="-0.045 -0.225 0" radius="0.0495"/>
    <sphere link="forearm_link" xyz="-0.045 -0.085 0" radius="0.0495"/>
    <sphere link="wrist_yaw_link" xyz="0 0 -0.002" radius="0.0468"/>
    <sphere link="wrist_pitch_link" xyz="0 -0.018 0" radius="0.049"/>
    <sphere link="wrist_pitch_link" xyz="0 -0.005 -0.0328" radius="0.033"/>
    <sphere link="wrist_pitch_link" xyz="0 -0.005 0.0188" radius="0.033"/>
    <sphere link="hand_link" xyz="0 0 0.056" radius="0.049"/>
    <sphere link="hand_link" xyz="0 0 0.105" radius="0.049"/>
    <sphere link="hand_link" xyz="-0.0372 0 0.125" radius="0.0275"/>
    <sphere link="hand_link" xyz="0.0173 0 0.125" radius="0.0275"/>
    <sphere link="hand_link" xyz="0.0517 -0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.075 -0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.0983 -0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.1133 -0.025 0.1458" radius="0.0121"/>
    <sphere link="hand_link" xyz="0.13 -0.025 0.1635" radius="0.0121"/>
    <sphere link="hand_link" xyz="0.1467 -0.025 0.1812" radius="0.0121"/>
    <sphere link="hand_link" xyz="0.0517 0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.075 0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.0983 0.025 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="0.1133 0.025 0.1458" radius="0.0121"/>
    <sphere link="hand_link" xyz="0.13 0.025 0.1635" radius="0.0121"/>
    <sphere link="hand_link" xyz="0.1467 0.025 0.1812" radius="0.0121"/>
    <sphere link="hand_link" xyz="-0.0517 0 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="-0.075 0 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="-0.0983 0 0.14" radius="0.0132"/>
    <sphere link="hand_link" xyz="-0.1133 0 0.1458" radius="0.0121"/>
    <sphere link="hand_link" xyz="-0.13 0 0.1635" radius="0.0121"/>
    <sphere link="hand_link" xyz="-0.1467 0 0.1812" radius="0.0121"/>
  </pipc>
</robot>
